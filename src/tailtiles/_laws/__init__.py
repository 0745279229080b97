"""The stable and Mittag-Leffler laws."""
