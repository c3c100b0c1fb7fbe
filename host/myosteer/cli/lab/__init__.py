"""`myosteer lab`: published methods that run on the PC."""

import typer

from myosteer.cli.lab import fit, run

commands = typer.Typer(no_args_is_help=True, help="Fit and run published methods, on the PC.")

for name, purpose, fitting, running in (
    ("sequence", "Detect whole gestures and name them.", fit.sequence, run.sequence),
    ("classifiers", "Compare 24 classifiers; be a joystick.", fit.classifiers, run.classifiers),
    ("fingers", "Tell which finger moves; correct a Leap Motion.", fit.fingers, run.fingers),
    ("palm", "Track the palm with a Leap Motion and a Myo.", fit.palm, run.palm),
    ("wrist", "Estimate a wrist angle or a force.", fit.wrist, run.wrist),
    ("upper-arm", "Estimate the upper arm from the forearm.", fit.upper_arm, run.upper_arm),
):
    method = typer.Typer(no_args_is_help=True, help=purpose)
    method.command("fit")(fitting)
    method.command("run")(running)
    commands.add_typer(method, name=name)
