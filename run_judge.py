#!/usr/bin/env python3
from judge.cli import main

if __name__ == "__main__":
    main()
