"""From bytes to cells: files, text, workbooks and DataFrames."""
