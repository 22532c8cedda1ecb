# SPDX-License-Identifier: GPL-2.0
"""Register accesses of the GPIO backend, as the virtual board's controllers count them."""
from harness import Sim

LINE_PIXELS = 1600
# The XRD9815, with three channels and CDS. ADCCLK makes six edges, which need a write each.
# VSAMP's two must keep clear of them (tvrcf, tvfcr), while BSAMP's can share their writes.
# Each conversion is one read.
FLOOR = 6 + 2 + 3
PATHS = {
    "bcm2835": ("bcm2835", ()),
    "rp1": ("rp1", ()),
    "am335x": ("am335x", ()),
    "bcm2835-gpiolib": ("bcm2835", ("--dts", "&backend { force-gpiolib; };")),
}
SENSORS = {"tcd1304": "xrd9815", "ilx511": "xrd9815", "upd3798": "xrd9815", "cis": "xrd9815",
           "icx204": "xrd9855"}


def capture_accesses(sim, lines):
    def accesses():
        return sum(count for name, count in sim.counts().items() if name.startswith("bus_gpio"))

    before = accesses()
    sim.capture(lines, extra=("-b", LINE_PIXELS))
    return accesses() - before


def boot(path, *options):
    controller, more = PATHS[path]
    return Sim("--kernel", "bench", "--build", "perf", "--gpio-controller", controller, *more,
               *options)


def top_rate_hz(sim):
    return int(sim.read("sampling_frequency_available").strip("[]").split()[-1])


def measure_sensor(path, sensor):
    with boot(path, "--sensor", sensor, "--chip", SENSORS[sensor]) as sim:
        return top_rate_hz(sim)


def measure_path(path):
    with boot(path, "--sensor", "none") as sim:
        sim.write("line_length", LINE_PIXELS)
        top_hz = top_rate_hz(sim)
        sim.write("sampling_frequency", top_hz)
        # The difference of two captures leaves out what starting and stopping cost.
        capture_accesses(sim, 1)
        accesses = capture_accesses(sim, 12) - capture_accesses(sim, 4)
    return {"accesses_per_pixel": round(accesses / (8 * LINE_PIXELS), 2),
            "simulated_top_rate_hz": top_hz}


def measure(figures):
    rows = {name: measure_path(name) for name in PATHS}
    each = {name: row["accesses_per_pixel"] for name, row in rows.items()}
    figures["gpio_accesses_vs_floor"] = round(max(each["bcm2835"], each["rp1"]) / FLOOR, 2)
    figures["gpio_accesses_vs_gpiolib"] = round(each["bcm2835-gpiolib"] / each["bcm2835"], 2)
    rates = {sensor: {f"{path}_hz": measure_sensor(path, sensor) for path in PATHS}
             for sensor in SENSORS}
    return {"gpio_path": (f"Counted on the virtual board: XRD9815, where the floor is {FLOOR}",
                          rows),
            "gpio_simulated_rates": ("Simulated: top pixel rates, at 25 ns an access", rates)}
