"""Spreadsheets and data frames, read into rows of cells and then into tables."""
