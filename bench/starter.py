"""Train the starter model on myo-readings, and export it: `make starter`."""

from collections.abc import Iterable

from bench.myo_readings import read_wear, wearers
from codegen import export
from myosteer.model import STARTER, Model, save_model
from myosteer.project import GENERATED, KIT, SETTINGS_FILE
from myosteer.settings import load_settings
from myosteer.training import fit


def train_starter(people: Iterable[str]) -> Model:
    folders = wearers()
    return fit([file for one in people for wear in folders[one] for file in read_wear(wear)])


if __name__ == "__main__":
    starter = train_starter(wearers())
    save_model(starter, STARTER)
    export(starter, KIT / GENERATED, load_settings(KIT / SETTINGS_FILE))
    print(f"Wrote {STARTER} and {KIT / GENERATED}")
