"""Passes on a finished circuit. None changes its operator or its device.

Start with polish.py, which alternates engine/scheduling.py with the optimal windows of windows.py.
"""
