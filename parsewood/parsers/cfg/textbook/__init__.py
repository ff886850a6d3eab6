"""CKY and Earley as they are taught, run only to show their traces and charts."""
