"""Pictures in the colours that the PDF can hold."""

import contextlib
import io

from PIL import Image, ImageCms, ImageOps


def printable(content: bytes) -> bytes:
    """A CMYK picture as RGB, since the PDF/A's colour profile is sRGB, and 16-bit grey as 8-bit. All else as it is."""
    try:
        picture: Image.Image = Image.open(io.BytesIO(content))
        if picture.mode != "CMYK" and not picture.mode.startswith("I"):
            return content
        picture = ImageOps.exif_transpose(picture)
    except (OSError, ValueError, Image.DecompressionBombError):  # a font, an SVG, or what WeasyPrint leaves out too
        return content
    output = io.BytesIO()
    (_rgb(picture) if picture.mode == "CMYK" else _grey(picture)).save(output, "PNG", icc_profile=None)
    return output.getvalue()


def _rgb(picture: Image.Image) -> Image.Image:
    if profile := picture.info.get("icc_profile"):
        with contextlib.suppress(ImageCms.PyCMSError):
            srgb = ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(picture, io.BytesIO(profile), srgb, outputMode="RGB") or picture
    return picture.convert("RGB")


def _grey(picture: Image.Image) -> Image.Image:
    """Pillow's own conversion cuts off at 255, which turns nearly every shade white."""
    deep, clear = picture.convert("I"), picture.info.get("transparency")
    grey = deep.point([shade >> 8 for shade in range(2**16)], "L")
    grey.info.clear()
    if clear is not None:
        grey.putalpha(deep.point([0 if shade == clear else 255 for shade in range(2**16)], "L"))
    return grey
