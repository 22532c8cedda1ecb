# SPDX-License-Identifier: (GPL-2.0-only OR BSD-2-Clause)
%YAML 1.2
---
$id: http://devicetree.org/schemas/iio/adc/ccd-afe-pru.yaml#
$schema: http://devicetree.org/meta-schemas/core.yaml#

title: AM335x PRU backend for CCD and CIS analog front ends

maintainers:
  - Ccdafe maintainers <maintainers@users.noreply.ccdafe.example>

description:
  PRU0 makes the clocks of a front end and its image sensor. PRU1 reads the data
  bus, whose line n is its bit n. On a board with its own timing generator the
  backend follows that generator's clock instead, and has no outputs.

allOf:
  - $ref: /schemas/remoteproc/ti,pru-consumer.yaml#

properties:
  compatible:
    const: ccd-afe-pru

  ti,prus:
    $ref: /schemas/types.yaml#/definitions/phandle-array
    description: PRU0, then PRU1.
    minItems: 2
    maxItems: 2

  firmware-name:
    items:
      - description: For PRU0. The default is ccd-afe-pru0.elf.
      - description: For PRU1. The default is ccd-afe-pru1.elf.

  interrupts:
    maxItems: 1
    description:
      System event 22, on a channel and host from 2 to 9. The firmware uses
      events 20 and 21, and channels 0 and 1, between the cores.

  bus-width:
    $ref: /schemas/types.yaml#/definitions/uint32
    minimum: 1
    maximum: 16
    description: Lines of the data bus.

  pinctrl-names:
    minItems: 1
    items:
      - const: default
      - const: active
      - pattern: "^drive-[0-9a-f]+$"
    description: |
      default: every pin is an input.
      active: the outputs are PRU0's. A follower needs none.
      drive-MASK: as active, with the data lines in MASK as PRU1's outputs. It
        is for a chip whose registers are written over the data bus.

  follower-clock:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    items:
      - description: Bit of PRU1's R31
        maximum: 16
      - description: 0 to read the bus after each rising edge, 1 after each falling edge
        maximum: 1
    description: The timing generator's conversion clock.

  follower-both-edges:
    type: boolean
    description: Read a second word after the clock's other edge, for a two-byte bus.

  follower-delay-ns:
    maximum: 500
    default: 0
    description: Added to the 5 to 10 ns between an edge and its read.

  follower-sync:
    $ref: /schemas/types.yaml#/definitions/uint32-array
    items:
      - description: Bit of PRU1's R31
        maximum: 16
      - description: 0 for active high, 1 for active low
        maximum: 1
    description:
      The timing generator's line sync. The first word read after it goes active
      is the first one in the pixel period of the line's first element.

  follower-timeout-ms:
    minimum: 1
    default: 5000
    description: A capture ends with an error after this long without a line.

patternProperties:
  "^[a-z][a-z0-9-]*-output$":
    $ref: /schemas/types.yaml#/definitions/uint32-array
    items:
      - description: Bit of PRU0's R30
        maximum: 15
      - description: 1 if the board inverts the signal, else 0
        maximum: 1
    description: One output, named as the chip's binding or the sensor's node names it.

dependencies:
  follower-clock: [follower-sync]
  follower-sync: [follower-clock]
  follower-both-edges: [follower-clock]
  follower-delay-ns: [follower-clock]
  follower-timeout-ms: [follower-clock]

required:
  - compatible
  - ti,prus
  - interrupts
  - bus-width
  - pinctrl-names

additionalProperties: false

examples:
  - |
    #include <dt-bindings/pinctrl/am33xx.h>

    /* An AD9807, whose registers are on the low 8 data lines */
    ccd-backend {
        compatible = "ccd-afe-pru";
        ti,prus = <&pru0>, <&pru1>;
        interrupt-parent = <&pruss_intc>;
        interrupts = <22 2 2>;
        bus-width = <12>;
        adcclk-output = <0 0>;
        cdsclk1-output = <1 0>;
        cdsclk2-output = <2 0>;
        strtln-output = <3 0>;
        pinctrl-names = "default", "active", "drive-ff";
        pinctrl-0 = <&ccd_data_in>, <&ccd_clocks_off>;
        pinctrl-1 = <&ccd_data_in>, <&ccd_clocks_on>;
        pinctrl-2 = <&ccd_data_out>, <&ccd_clocks_on>;
    };

    pinmux {
        ccd_data_in: ccd-data-in-pins {
            pinctrl-single,pins = <
                AM33XX_PADCONF(0x8a0, PIN_INPUT, MUX_MODE6) /* P8_45 */
                AM33XX_PADCONF(0x8a4, PIN_INPUT, MUX_MODE6) /* P8_46 */
                AM33XX_PADCONF(0x8a8, PIN_INPUT, MUX_MODE6) /* P8_43 */
                AM33XX_PADCONF(0x8ac, PIN_INPUT, MUX_MODE6) /* P8_44 */
                AM33XX_PADCONF(0x8b0, PIN_INPUT, MUX_MODE6) /* P8_41 */
                AM33XX_PADCONF(0x8b4, PIN_INPUT, MUX_MODE6) /* P8_42 */
                AM33XX_PADCONF(0x8b8, PIN_INPUT, MUX_MODE6) /* P8_39 */
                AM33XX_PADCONF(0x8bc, PIN_INPUT, MUX_MODE6) /* P8_40 */
                AM33XX_PADCONF(0x8e0, PIN_INPUT, MUX_MODE6) /* P8_27 */
                AM33XX_PADCONF(0x8e4, PIN_INPUT, MUX_MODE6) /* P8_29 */
                AM33XX_PADCONF(0x8e8, PIN_INPUT, MUX_MODE6) /* P8_28 */
                AM33XX_PADCONF(0x8ec, PIN_INPUT, MUX_MODE6) /* P8_30 */
            >;
        };

        ccd_data_out: ccd-data-out-pins {
            pinctrl-single,pins = <
                AM33XX_PADCONF(0x8a0, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8a4, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8a8, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8ac, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8b0, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8b4, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8b8, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x8bc, PIN_OUTPUT, MUX_MODE5)
            >;
        };

        ccd_clocks_off: ccd-clocks-off-pins {
            pinctrl-single,pins = <
                AM33XX_PADCONF(0x990, PIN_INPUT, MUX_MODE6) /* P9_31 */
                AM33XX_PADCONF(0x994, PIN_INPUT, MUX_MODE6) /* P9_29 */
                AM33XX_PADCONF(0x998, PIN_INPUT, MUX_MODE6) /* P9_30 */
                AM33XX_PADCONF(0x99c, PIN_INPUT, MUX_MODE6) /* P9_28 */
            >;
        };

        ccd_clocks_on: ccd-clocks-on-pins {
            pinctrl-single,pins = <
                AM33XX_PADCONF(0x990, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x994, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x998, PIN_OUTPUT, MUX_MODE5)
                AM33XX_PADCONF(0x99c, PIN_OUTPUT, MUX_MODE5)
            >;
        };
    };
  - |
    /* A follower with a 10-bit bus, its clock on P9_26 and its line sync on P8_30 */
    ccd-backend {
        compatible = "ccd-afe-pru";
        ti,prus = <&pru0>, <&pru1>;
        interrupt-parent = <&pruss_intc>;
        interrupts = <22 2 2>;
        bus-width = <10>;
        follower-clock = <16 0>;
        follower-sync = <11 0>;
        pinctrl-names = "default";
        pinctrl-0 = <&ccd_follower_in>;
    };
