"""Cuts the page's fonts down to the characters that it shows.

Needs `pip install fonttools brotli`, and Debian's fonts-dejavu-core, fonts-texgyre and fonts-texgyre-math.
"""

from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

GYRE = "/usr/share/texmf/fonts/opentype/public"
ASCII = "".join(map(chr, range(0x20, 0x7F)))
LETTERS = "".join(filter(str.isalpha, ASCII))
SYMBOLS = "∗⋆⊢⊨⊤⊥⇛⇚⇝↦→←↔≠≤≥−×·…′∞∅∈∉∧∨¬∀∃∑⊎∪⟨⟩θκ‘’“”–"
FONTS = [
    ("mono", "Busywait Mono", "/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf", ASCII + SYMBOLS + "▸"),
    ("math", "Busywait Math", f"{GYRE}/tex-gyre-math/texgyrepagella-math.otf", ASCII + SYMBOLS),
    ("math-italic", "Busywait Math Italic", f"{GYRE}/tex-gyre/texgyrepagella-italic.otf", LETTERS + "θκ"),
]

for file, family, source, text in FONTS:
    font = TTFont(source)
    options = subset.Options(hinting=False, desubroutinize=True, layout_features=[], name_IDs=[0, 1, 4, 6])
    options.drop_tables += ["MATH", "FFTM"]
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=text)
    subsetter.subset(font)
    # The licences ask that a changed font take another name.
    for name in font["name"].names:
        if name.nameID != 0:
            name.string = family.replace(" ", "") if name.nameID == 6 else family
    font.flavor = "woff2"
    font.save(Path(__file__).with_name(f"{file}.woff2"))
