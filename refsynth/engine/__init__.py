"""What every search, rewrite and entry point shares.

Start with task.py, which says what is asked, and race.py, which keeps the best answer so far and
deals with time-outs and Ctrl-C. beams.py and scheduling.py hold the steps that searches share.
"""
