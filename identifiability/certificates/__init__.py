"""The certificate format and its verifier, which imports nothing but the model.

Start at `verifier.py`. `schema/` turns JSON into typed evidence and limits the work;
`checks/` holds the mathematics.
"""
