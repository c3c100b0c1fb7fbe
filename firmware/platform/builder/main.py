"""Build with the compiler and the flags that an environment names in platformio.ini."""

import shutil
import sys

from SCons.Script import AlwaysBuild, Default, DefaultEnvironment

env = DefaultEnvironment()
compiler = env.GetProjectOption("custom_compiler")
if shutil.which(compiler) is None:
    packages = env.GetProjectOption("custom_packages")
    sys.exit(f"error: {compiler} is not installed. On Debian: sudo apt install {packages}")

machine = env.GetProjectOption("custom_machine_flags", "").split()
env.Replace(CC=compiler, AS=compiler, LINK=compiler, PROGNAME="firmware", PROGSUFFIX=".elf")
env.Append(
    CCFLAGS=[*machine, "-ffunction-sections", "-fdata-sections"],
    CFLAGS=["-std=c99", "-Wall", "-Wextra", "-pedantic"],
    LINKFLAGS=[*machine, *env.GetProjectOption("custom_link_flags", "").split()],
)

program = env.BuildProgram()
env.Depends(program, env.Glob("$PROJECT_SRC_DIR/ports/qemu/*.ld"))
Default(program)

# There is nothing to flash, so `pio run -t upload` runs the firmware in the terminal.
AlwaysBuild(env.Alias("upload", program, "$UPLOADCMD"))
