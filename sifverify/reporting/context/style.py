"""What every document's templates get from [report]."""

import base64
from typing import Any

from markupsafe import Markup

from sifverify.project.read.assets import Style


def style_context(style: Style) -> dict[str, Any]:
    return {
        "paper": style.paper,
        "logo": style.logo and f"data:{style.logo[0]};base64,{base64.b64encode(style.logo[1]).decode()}",
        "user_style": Markup(style.stylesheet.replace("</", "<\\/")),
    }
