"""The method `auto`. Start with race.py, which tries variants.py and parts.py too."""
