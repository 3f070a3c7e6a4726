"""The entry points, the table of methods, and which candidates each race gets. No algorithm.

Start with synthesize.py. It makes a task by arguments.py, looks a method up in registry.py, whose
entries are in methods/, fits the task to it by placement.py and layouts.py, and has check/ audit
the circuit for result.py. auto/ offers all methods to one race, and routing.py the routed circuits.
The other entry points are optimize.py (with rewrites.py and mapping.py), states.py
(with encoders.py and code_sources.py), exact.py and crosscheck.py.

A method is given a valid target and a connected device of the right size: placement.py deals with
larger and disconnected devices. A method that two tasks ask the same of runs once.
"""
