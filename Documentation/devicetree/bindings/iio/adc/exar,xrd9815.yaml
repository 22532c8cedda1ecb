# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/exar,xrd9815.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Exar XRD9815 analog front end

maintainers:
  - Ccdafe maintainers <maintainers@users.noreply.ccdafe.example>

description: |
  A three-channel, 12-bit CCD and CIS digitizer. LOAD is its chip select. The
  serial port is an input only; registers are read back on the data bus.

  The backend's outputs are adcclk, vsamp, bsamp (for the CDS modes) and synch.
  Its data lines are DB0 to DB11.

properties:
  compatible:
    const: exar,xrd9815

  reg:
    maxItems: 1

  avdd-supply:
    description: Analog supply, 5 V.

  dvdd-supply:
    description: Digital supply, 3 V to 5 V and no higher than avdd.

required:
  - compatible
  - reg

allOf:
  - $ref: ccd-afe.yaml#
  - $ref: /schemas/spi/spi-peripheral-props.yaml#

unevaluatedProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    spi {
        #address-cells = <1>;
        #size-cells = <0>;

        adc@0 {
            compatible = "exar,xrd9815";
            reg = <0>;
            spi-max-frequency = <1000000>;
            avdd-supply = <&vcc_5v0>;
            dvdd-supply = <&vcc_3v3>;
            ccd-backend = <&backend>;
            output-enable-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
        };
    };
