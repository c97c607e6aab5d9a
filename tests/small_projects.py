"""A test is a small project: declarations, the body of one procedure, and a data file."""

from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.siblings import ProjectResolver
from support import write

DECLARATIONS = """
    Quantity Mass {
        BaseUnit: kg;
        Conversions: ton -> kg : # -> # * 1000, mg -> kg : # -> # / 1e6;
    }
    Set Depots { Index: d, e; }
    Set Products { Index: p; }
    Parameter Stock { IndexDomain: d; Range: nonnegative; }
    Parameter Load { IndexDomain: d; Unit: ton; Range: [0, 40]; }
    Parameter Base;
    StringParameter Name;
"""
READ = 'read from file "a.txt";'


def project(folder, data="", declarations="", body=READ, options=""):
    model = (
        f"Model M {{{DECLARATIONS}    {declarations}\n"
        f"    Procedure Start {{\n        Body: {{\n            {body}\n        }}\n    }}\n}}\n"
    )
    files = {
        "P.aimms": '<MainProject Path="MainProject" />',
        "MainProject/m.ams": model.encode(),
        "MainProject/Settings/Options.txt": options,
        "a.txt": data,
    }
    return write(folder, files)


def analysis_of(path):
    text = path.read_text(encoding="utf-8")
    return Analysis(text, ProjectResolver().settings(str(path)).setup())


def marked(path):
    """Gives each finding as `severity rule: culprit`."""
    analysis = analysis_of(path)
    return [
        f"{f.severity} {f.rule}: {analysis.line(f.start.line)[f.start.column : f.end.column]}"
        for f in analysis.findings()
    ]


def in_data(folder, *parts, **more):
    return marked(project(folder, *parts, **more) / "a.txt")


def in_model(folder, declarations="", body=""):
    return marked(project(folder, "", declarations, body) / "MainProject/m.ams")
