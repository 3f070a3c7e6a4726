"""Files and pictures.

Start with target_file.py, table_file.py, circuit_file.py, code_file.py or topology_file.py, which
tell the formats apart. All read and write through source.py. Each folder is a format, or a family
of them, and its `__init__.py` holds what its files share.
"""
