"""Prints `controls.md` from the table of commands. `make docs` runs it."""

from viewer.ui.commands import controls

print("# Controls\n\nF1 shows this list in the window. On macOS, Ctrl is Cmd and Alt is Option.")
for topic, rows in controls().items():
    print(f"\n## {topic}\n\n| input | does |\n|---|---|")
    for keys, meaning in rows:
        print(f"| {keys} | {meaning} |")
