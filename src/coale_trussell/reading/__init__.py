"""From any source to observed numbers: bytes, cells, a layout, numbers. See docs/design.md."""
