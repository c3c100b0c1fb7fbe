"""What programs print around their numbers: brackets, quotes, names and stray separators."""

import re
from collections.abc import Sequence

Rule = tuple[re.Pattern[str], str]

_KEY = re.compile(r"(?<![^\s,;|])([^\W\d]\w*(?: \d+)?) ?[:=] *(?=[^\s,;|])")
_NUMBER = r"-?\d+\.?\d*"
_RULES: tuple[Rule, ...] = tuple(
    (re.compile(pattern, re.MULTILINE), replacement)
    for pattern, replacement in (
        # Python's print(port.readline())
        (r"^b'(.*?)(?:\\r)?(?:\\n)?'$", r"\1"),
        # A spreadsheet that expected another separator took the whole line for one cell.
        (r"^((?=.*,.*,)[^;\n]+);+$", r"\1"),
        (r"^((?=.*[;\t].*[;\t])[^,\n]+),+$", r"\1"),
        (r'^"([^"\n]+)"$', r"\1"),
        # The SDK's hello-myo: [3   ][-12 ]
        (rf"\[ *({_NUMBER}) *\]", r"\1 "),
        # NumPy's arrays, then Python's lists and tuples
        (rf"\[ *((?:{_NUMBER} +){{7,}}{_NUMBER}) *\]", r"\1"),
        (rf'"?[\[(]+((?:{_NUMBER}, ?){{7,}}[^\[\]()\n]+)[\])]+"?', r"\1"),
        # The Arduino plotter's ch1:3,ch2:-12
        (_KEY.pattern, ""),
    )
)


def rules_for(sample: list[str]) -> tuple[Rule, ...]:
    """The decorations that most of these lines have."""
    found = []
    for rule in _RULES:
        plain = undecorated(sample, [rule])
        if sum(map(str.__ne__, sample, plain)) * 2 > len(sample):
            found.append(rule)
            sample = plain
    return tuple(found)


def undecorated(lines: list[str], rules: Sequence[Rule]) -> list[str]:
    for pattern, replacement in rules:
        # A long line is no sample, and would make the patterns slow.
        lines = [pattern.sub(replacement, line) if len(line) < 2000 else line for line in lines]
    return lines


def keys_in(line: str) -> list[str]:
    """The names in a line such as ch1:3,ch2:-12."""
    return _KEY.findall(line)
