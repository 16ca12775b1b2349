collect_ignore = ["browser"]


def pytest_terminal_summary(terminalreporter, config):
    if not any("browser" in argument for argument in config.args):
        terminalreporter.write_line(
            "Left out, as they need Chromium, Neovim and Node: tests/browser and .ci/editors. "
            ".ci/run runs both."
        )
