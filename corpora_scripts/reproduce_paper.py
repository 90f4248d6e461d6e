#!/usr/bin/env python3
"""Repeat the experiments of "Towards Metric DBSCAN": print tables and draw plots.

    python corpora_scripts/reproduce_paper.py FOLDER --images IMAGES --plots plots

FOLDER holds the paper's own files: cola.txt, mrpc.txt, ag_news.txt and mnli.txt, one text a line,
and cluto_t7.txt with cluto_t7.labels. Without it, the text sets come from the Hugging Face hub.
IMAGES holds mnist.npz and usps.npz, each with `pixels` and `label`. The other sets come from
scikit-learn. Needs the extra `paper`. Every run has one thread and is timed in CPU seconds.
"""

import argparse
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

import textdbscan as td
from experiments.datasets import EPS, at_hand, load
from experiments.rivals import MIN_SAMPLES
from experiments.sections import EXPERIMENTS, Lab
from experiments.showing import picture, plot, print_table


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add, names = parser.add_argument, [*EXPERIMENTS, "picture"]
    add("folder", nargs="?", type=Path, metavar="FOLDER")
    add("--images", type=Path)
    add("--experiments", nargs="+", choices=names, default=names)
    add("--datasets", nargs="+", choices=EPS, help="default: all that are at hand")
    add("--texts", type=int, help="sample so many of each text set; default: all")
    add("--points", type=int, help="and of each other set")
    add("--python", action="append", default=[], help="another, with rivals. May be repeated")
    add("--timeout", type=float, default=300, help="seconds for a rival on one set; default: 300")
    add("--plots", type=Path, default=Path("plots"), help="their folder; default: plots")
    args = parser.parse_args()
    if any(most is not None and most < MIN_SAMPLES for most in (args.texts, args.points)):
        parser.error(f"--texts and --points must be at least {MIN_SAMPLES}")
    return args


def main() -> None:
    args = parse_arguments()
    try:
        names = args.datasets or at_hand(args.folder, args.images)
        datasets = [load(name, args.folder, args.images, args.texts, args.points) for name in names]
        args.plots.mkdir(parents=True, exist_ok=True)
    except (td.InputError, OSError) as error:
        sys.exit(f"error: {error}")
    threadpool_limits(1)  # scikit-learn would use every core
    lab = Lab(tuple(args.python), args.timeout)
    for name in (name for name in args.experiments if name in EXPERIMENTS):
        experiment, results = EXPERIMENTS[name], {}
        for data in filter(experiment.takes, datasets):
            results[data.name] = tables = dict(experiment.findings(lab, data))
            for measure, table in tables.items():
                title = f"{name} on {data.name} ({len(data.rows):,} rows): {measure}"
                print_table(title, experiment.varies or "", table)
        if experiment.varies and results:
            plot(experiment, results, args.plots / f"{name}.png")
    planes = [data for data in datasets if data.name in ("moons", "cluto")]
    if "picture" in args.experiments and planes:
        picture(lab, planes, args.plots / "picture.png")
    print(f"\nThe plots are in {args.plots}.")


if __name__ == "__main__":
    main()
