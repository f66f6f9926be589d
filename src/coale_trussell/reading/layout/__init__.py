"""What each cell is: a heading, an age, an identifier, a figure or a remark."""
