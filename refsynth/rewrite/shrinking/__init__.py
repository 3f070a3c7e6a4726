"""Fewer gates, or fewer layers, by a random walk among the CNOT circuits of one matrix.

Start with walk.py, which makes the steps. annealing.py runs walks towards a goal, and shares the
work among them. portfolio.py starts them from the descents of search/size/.
"""
