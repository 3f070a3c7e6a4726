"""What every search, rewrite and entry point shares.

Start with task.py, which says what is asked, and race.py, which keeps the best answer so far and
deals with time-outs and Ctrl-C. beams.py and scheduling.py hold the steps that searches share.

Results repeat because searches count work, in nominal microseconds, by the tables of effort.py.
They break ties by position, and decide on integers or on sums, products and quotients of floats,
which all machines round alike. Their random generators have frozen streams, and workers answer in
the order of the tasks. A search calls `checkpoint()` now and then, and knows nothing else of
time-outs.
"""
