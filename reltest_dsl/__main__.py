import sys

from reltest_dsl.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
