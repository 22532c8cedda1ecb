# SPDX-License-Identifier: GPL-2.0
"""Shipped overlays on the virtual board, which is wired as the wiring page says."""
import numpy as np
import pytest

from ccd_sim import TOP
from harness import CCD_SIM, RGB, Sim
from overlay_tools import apply, front_end, parse, tool, wiring_tables

# The lines of the header that the BeagleBone's overlays use as GPIOs, from its schematic
BONE_LINES = {"P8_7": (2, 2), "P8_8": (2, 3), "P8_9": (2, 5), "P8_10": (2, 4),
              "P8_14": (0, 26), "P8_17": (0, 27), "P8_19": (0, 22)}
PIXELS = 2048
RAMP = np.linspace(0, 65535, PIXELS).astype(int)[np.newaxis]


def controller(label, nets):
    names = ", ".join(f'"{nets.get(line, "")}"' for line in range(32))
    return (f'{label}: {label} {{ compatible = "ccd-sim,gpio"; gpio-controller; '
            f"#gpio-cells = <2>; gpio-line-names = {names}; }};")


def net(row):
    return row["Signal"].split()[0]


def pi_board(chip_rows, sensor_rows):
    nets = {int(row["Pi GPIO"]): net(row) for row in chip_rows + sensor_rows
            if row["Pi GPIO"].isdigit()}
    return f"/delete-node/ &bus_gpio; / {{ {controller('gpio', nets)} i2c1: i2c1 {{ }}; }};"


def bone_board(chip_rows, sensor_rows):
    pins = {row["BeagleBone"]: net(row) for row in chip_rows + sensor_rows}
    banks = [controller(f"gpio{bank}", {BONE_LINES[pin][1]: name for pin, name in pins.items()
                                        if BONE_LINES.get(pin, [None])[0] == bank})
             for bank in (0, 2)]
    header = ", ".join(f'"{pin}", "{name}"' for pin, name in pins.items() if pin not in BONE_LINES)
    others = " ".join(f"{label}: {label} {{ }};" for label in ("i2c0", "lcdc", "mcasp0"))
    return (f"&am335x {{ header = {header}; }}; "
            "&am33xx_pinmux { /delete-node/ ccd-default-pins; /delete-node/ ccd-active-pins; }; "
            f"/ {{ {' '.join(banks)} {others} }};")


def wired_tree(directory, options, board, overlay, parameters):
    """ccd-sim's own tree, with the overlay in place of its drivers' nodes."""
    tool(CCD_SIM, *options, "--export", directory)
    source = (directory / "board.dtsi").read_text()
    chip = "afe_spi" if "afe_spi:" in source else "afe"
    source += (f"/delete-node/ &{chip}; /delete-node/ &backend; "
               f'&control_gpio {{ gpio-line-names = "ENABLE"; }}; {board}')
    linux = tool(TOP / "scripts/uml-kernel", "source").decode().strip()
    source = tool("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", f"-I{linux}/include",
                  input=f"/dts-v1/;\n{source}".encode())
    tree = directory / "tree"
    tree.write_bytes(apply(tool("dtc", "-q", "-@", "-O", "dtb", input=source), overlay,
                           **parameters))

    root = parse(tree.read_bytes())
    afe = front_end(root).path
    tool("fdtput", "-ts", tree, "/__symbols__", "afe", afe)
    tool("fdtput", tree, f"{afe}/sensor", "enable-gpios",
         *root.label("control_gpio").cells("phandle"), 0, 0)
    # The board has a pin controller for the PRU's pads alone.
    for node in root.enabled():
        if node.ours and "pinctrl-0" in node.props and "ti,prus" not in node.props:
            tool("fdtput", "-d", tree, node.path, "pinctrl-0", "pinctrl-names")
    return tree


@pytest.mark.parametrize("host, chip, wirings", [
    ("rpi", "xrd9815", ["oeb-low"]),
    ("rpi", "xrd9814b", ["oeb-low", "two-byte"]),
    ("rpi", "ad9807", []),
    ("bone", "xrd9815", []),
    ("bone", "xrd9814b", ["two-byte"]),
    ("bone", "xrd9836", []),
    ("bone", "ad9807", []),
])
def test_a_ramp_comes_through(tmp_path, host, chip, wirings):
    tool("make", "-C", TOP, "overlays", f"CHIP={chip}", "SENSOR=ilx511")
    options = ["--chip", chip, "--sensor", "ilx511", *(f"--wiring={name}" for name in wirings)]
    title = "Sensors with ccd-ad9807 on a Raspberry Pi" if (host, chip) == ("rpi", "ad9807") \
        else "Sensors"
    rows = (wiring_tables()[f"ccd-{chip}"],
            [row for row in wiring_tables()[title] if row["Sensor"] == "ilx511"])
    if host == "rpi":
        tree = wired_tree(tmp_path, options, pi_board(*rows), f"rpi/ccd-{chip}",
                          {"sensor": "ilx511"})
    else:
        options += ["--backend", "pru"]
        tree = wired_tree(tmp_path, options, bone_board(*rows), f"bone/ccd-{chip}-pru-ilx511", {})

    with Sim(*options, "--kernel-arg", f"dtb={tree}", picture=RAMP) as sim:
        assert sim.device(), sim.stderr()
        line = sim.capture(1, RGB[1:2], extra=["-T", 0])[0, :, 0]
    assert np.corrcoef(line, RAMP[0])[0, 1] > 0.99
