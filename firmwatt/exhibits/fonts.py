"""The typefaces, which come from packages so that an exhibit looks the same on every machine."""

from pathlib import Path

import font_source_sans_pro
import font_source_serif_pro

SERIF_FOLDER = Path(font_source_serif_pro.font_directory)
SANS_FOLDER = Path(font_source_sans_pro.font_directory)
SERIF = SERIF_FOLDER / "SourceSerifPro-Regular.ttf"
SERIF_BOLD = SERIF_FOLDER / "SourceSerifPro-Semibold.ttf"
SERIF_ITALIC = SERIF_FOLDER / "SourceSerifPro-It.ttf"
