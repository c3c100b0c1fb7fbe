"""Past these a file is refused. A day of EMG in our CSV is about 0.7 GB."""

MAX_FILE_BYTES = 8 << 30
MAX_WHOLE_FILE_BYTES = 2 << 30  # for layouts that are loaded at once: JSON, .mat, .npy and .dat
MAX_LINE_CHARACTERS = 1 << 16
MAX_FILES = 100_000
MAX_ZIP_BYTES = 32 << 30  # all that is read from one zip, unpacked
MAX_ZIP_RATIO = 200  # EMG packs about 4 to 1
ZIP_RATIO_FROM_BYTES = 16 << 20  # less than this is harmless however well it packs
MAX_LABELS = 1000
