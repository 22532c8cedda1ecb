# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/ccd-afe-gpio.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: GPIO backend for CCD and CIS analog front ends

maintainers:
  - Ccdafe maintainers <maintainers@users.noreply.ccdafe.example>

description:
  The clocks of an analog front end and of its image sensor, and the front end's
  parallel data bus, wired to GPIO lines. The front end's ccd-backend property
  points at this node. Lines may be in any order and on any controllers that do
  not sleep. GPIO_ACTIVE_LOW on a line means that there is an inverter in it.

properties:
  compatible:
    const: ccd-afe-gpio

  data-gpios:
    minItems: 1
    maxItems: 16
    description: The data bus, lowest bit first.

  table-gpios:
    minItems: 1
    maxItems: 32
    description:
      The front end's port for per-pixel gain and offset, in the order that its
      binding gives.

  strobe-gpios:
    maxItems: 1
    description: Active during the exposure, for a lamp or a stepper.

  force-gpiolib:
    type: boolean
    description:
      Reach the lines only through their controller's driver, and never through
      its set, clear and level registers.

patternProperties:
  "^(?!data-gpios|table-gpios)[a-z0-9-]+-gpios$":
    maxItems: 1
    description:
      One output, named after a clock in the front end's binding or a pin in the
      sensor's description.

required:
  - compatible
  - data-gpios

additionalProperties: false

examples:
  - |
    #include <dt-bindings/gpio/gpio.h>

    ccd-backend {
        compatible = "ccd-afe-gpio";
        data-gpios = <&gpio 16 GPIO_ACTIVE_HIGH>, <&gpio 17 GPIO_ACTIVE_HIGH>,
                     <&gpio 18 GPIO_ACTIVE_HIGH>, <&gpio 19 GPIO_ACTIVE_HIGH>,
                     <&gpio 20 GPIO_ACTIVE_HIGH>, <&gpio 21 GPIO_ACTIVE_HIGH>,
                     <&gpio 22 GPIO_ACTIVE_HIGH>, <&gpio 23 GPIO_ACTIVE_HIGH>;
        adcclk-gpios = <&gpio 4 GPIO_ACTIVE_HIGH>;
        bsamp-gpios = <&gpio 5 GPIO_ACTIVE_HIGH>;
        vsamp-gpios = <&gpio 6 GPIO_ACTIVE_HIGH>;
        phim-gpios = <&gpio 12 GPIO_ACTIVE_LOW>;
        sh-gpios = <&gpio 13 GPIO_ACTIVE_LOW>;
        icg-gpios = <&gpio 14 GPIO_ACTIVE_LOW>;
    };
