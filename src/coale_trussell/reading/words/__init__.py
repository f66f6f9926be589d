"""From text to meaning: ages, numbers, and one description of each heading."""
