"""Numbers as people type and paste them. What could be read in two ways is refused."""

import math
import re
import unicodedata

from sifverify.errors import CodedValueError

_SUPERSCRIPT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+")
_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−‐‑‒–—", "-")
    | dict.fromkeys("×·⋅∙*", "x")
    | dict.fromkeys("∕⁄", "/")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)
_NUMBER = re.compile(
    r"(?P<sign>[+-]?)(?:"
    r"10 ?\^ ?(?P<power>[+-]?[0-9]+)"
    r"|(?P<digits>[0-9]{1,3}(?: [0-9]{3})+(?![0-9])(?:[.,][0-9]+)?|[0-9.,]*[0-9]\.?)"
    r"(?: ?e ?(?P<exponent>[+-]? ?[0-9]+)| ?x ?10 ?(?:\^ ?(?P<raised>[+-]?[0-9]+)|(?P<signed>[+-] ?[0-9]+)))?"
    r")"
)
# Fortran's exponent, as in 1.34D-07. In "2d-1", "7d-14d" and "1d+12h" the letter is a day.
_FORTRAN = re.compile(
    r"^([+-]?[0-9]+[.,][0-9]+(?=d-(?!1$)[0-9]+(?![0-9.,]| ?d))|[+-]?[0-9.,]+(?=d[+-]0[0-9]|d-[0-9]+ ?(?:/|per )))d"
)
_LONGEST = 100


def tidy(text: str) -> str:
    """Lower case, with plain signs and single spaces. A superscript becomes a power, never more digits."""
    text = _SUPERSCRIPT.sub(lambda found: f"^{found[0].translate(_PLAIN)} ", text.replace("**", "^"))
    if any(unicodedata.category(character) == "No" for character in text):
        return text  # fractions and circled digits would turn into other numbers
    return " ".join(unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).lower().split())


def _decimal(digits: str, has_exponent: bool) -> str:
    """Nobody groups thousands in front of an exponent."""
    if not has_exponent and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        raise CodedValueError(
            "ambiguous",
            f"{digits} is ambiguous, since the comma may mark thousands or decimals; "
            f"write {digits.replace(',', '')} or {digits.replace(',', '.')}",
        )
    digits = digits.replace(" ", "")
    if digits.count(",") + digits.count(".") <= 1:
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]+)?", digits):
        return digits.replace(".", "").replace(",", ".")
    raise ValueError(f"{digits} is not a number; write it with one decimal point, such as 1250.5")


def split_number(text: str) -> tuple[float, str] | None:
    """The number that starts tidied text, and the rest. None where no number starts it."""
    if len(text) > _LONGEST:
        raise CodedValueError(
            "past-limit", f"is {len(text)} characters long; write a number and its unit, and nothing else"
        )
    text = _FORTRAN.sub(r"\1e", text)
    found = _NUMBER.match(text)
    if not found:
        return None
    if found["digits"] == "10" and found["exponent"]:
        power = int(found["exponent"].replace(" ", ""))
        raise CodedValueError(
            "ambiguous",
            f"10e{power} is ambiguous, since data sheets also write a power of ten so; "
            f"write 1e{power} or 1e{power + 1}",
        )
    exponent = found["power"] or found["exponent"] or found["raised"] or found["signed"] or "0"
    mantissa = _decimal(found["digits"], exponent != "0") if found["digits"] else "1"
    value = float(f"{found['sign']}{mantissa}e{exponent.replace(' ', '')}")
    if value == 0 and float(mantissa) != 0:
        raise ValueError(f'"{text}" is too small to be real; check the exponent')
    return checked(value), text[found.end() :].strip()


def checked(value: float) -> float:
    """Refuse what no quantity here can be."""
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"{value} is not a finite number; write the figure, or leave the key out")
    if value < 0:
        raise ValueError("is negative; write a figure of 0 or more")
    if value and not 1e-30 <= value <= 1e30:
        raise ValueError("is too large or too small to be real; check the exponent")
    return float(value) + 0.0
