"""What can be read off a Matplotlib figure."""

import numpy as np


def marked(figure, kind):
    """The artists whose ids begin with `kind`, by what follows it."""
    found = {}
    for artist in figure.findobj(lambda artist: (artist.get_gid() or "").startswith(f"{kind}-")):
        found.setdefault(artist.get_gid().split("-")[1], []).append(artist)
    return found


def assert_legible(figure):
    """All text is at least 6 points, inside the figure, and off all other text."""
    figure.draw_without_rendering()
    texts = [text for ax in figure.axes for text in ax.texts]
    assert all(text.get_size() >= 6 for text in texts)
    boxes = np.array([text.get_window_extent().extents for text in texts]).reshape(-1, 4)
    assert (boxes[:, :2] >= 0).all() and (boxes[:, 2:] <= figure.bbox.size).all()
    shared = np.minimum(boxes[:, None, 2:], boxes[:, 2:]) - np.maximum(
        boxes[:, None, :2], boxes[:, :2]
    )
    assert (shared > figure.dpi / 72).all(axis=2).sum() == len(boxes)
