# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/exar,xrd9814b.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: Exar XRD9814B and XRD9816B analog front ends

maintainers:
  - Ccdafe maintainers <maintainers@users.noreply.ccdafe.example>

description: |
  Three-channel CCD and CIS digitizers of 14 and 16 bits.

  With INSEL tied low the chip is an SPI device, and LOAD is its chip select.
  With INSEL tied high its top two data pins carry SDI and SCLK. It is then on no
  bus, and has load-gpios in place of reg.

  The backend's outputs are adcclk, vsamp, bsamp (for the CDS modes) and lclmp
  (for the line-clamp modes). Its data lines are DB0 and up.

properties:
  compatible:
    enum:
      - exar,xrd9814b
      - exar,xrd9816b

  reg:
    maxItems: 1

  load-gpios:
    maxItems: 1
    description: The LOAD pin, which is active low.

  avdd-supply:
    description: Analog supply, 5 V.

  dvdd-supply:
    description: Digital supply, 3 V to 5 V.

  exar,two-byte-output:
    type: boolean
    description:
      OUTSEL is tied high, and the backend's lowest 8 data lines are the chip's
      top 8 data pins.

required:
  - compatible

oneOf:
  - required:
      - reg
  - required:
      - load-gpios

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
            compatible = "exar,xrd9814b";
            reg = <0>;
            spi-max-frequency = <1000000>;
            avdd-supply = <&vcc_5v0>;
            dvdd-supply = <&vcc_3v3>;
            ccd-backend = <&backend>;
            output-enable-gpios = <&gpio 4 GPIO_ACTIVE_LOW>;
        };
    };
  - |
    #include <dt-bindings/gpio/gpio.h>

    adc {
        compatible = "exar,xrd9816b";
        load-gpios = <&gpio 8 GPIO_ACTIVE_LOW>;
        ccd-backend = <&backend>;
        exar,two-byte-output;
    };
