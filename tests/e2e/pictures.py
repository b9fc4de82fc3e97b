"""Pictures to upload, drawn by Pillow."""

import io

from PIL import Image, ImageDraw


def saved(picture, kind="PNG"):
    picture.save(file := io.BytesIO(), kind)
    return file.getvalue()


def logo():
    picture = Image.new("RGBA", (600, 600))
    pen = ImageDraw.Draw(picture)
    pen.ellipse((0, 0, 599, 599), "#0b7285")
    pen.pieslice((120, 200, 480, 560), 180, 360, "#ffd43b")
    return saved(picture)
