"""The measurements of docs/speed.md and docs/choosing-a-model.md."""
