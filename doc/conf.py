import inspect
import re
import sys
from pathlib import Path

import sage_rank1
from sage_rank1.runtime.parents import Lacking

project = "sage_rank1"
release = sage_rank1.__version__
sys.path.insert(0, str(Path(__file__).parent / "extensions"))
extensions = ["sphinx.ext.autodoc", "formulas_as_mathml", "pictures"]
html_math_renderer = "mathml"
exclude_patterns = ["_build"]
html_theme = "furo"
html_title = "sage_rank1"
html_show_copyright = False
highlight_language = "sage"
default_role = "math"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
autodoc_default_options = {"members": True, "exclude-members": "Element"}


def name_classes():
    """Put each class of the API page on the package, so that the manual shows no deeper path."""
    modules = [module for path, module in sys.modules.items() if path.startswith("sage_rank1.")]
    for name in re.findall(r"autoclass:: (\w+)", (Path(__file__).parent / "api.rst").read_text()):
        classes = {vars(module).get(name) for module in modules}
        (found,) = [kind for kind in classes if kind and "EXAMPLES" in (kind.__doc__ or "")]
        vars(sage_rank1)[name] = found


def signature(app, what, name, item, options, found, annotation):
    """Show the arguments that users give: Sage's parents take them in __classcall_private__, not in __init__."""
    if what != "class":
        return None
    if "__classcall_private__" in vars(item):
        return str(inspect.signature(item)), None
    return None if item.__name__ in ("Survey", "PeriodicFunction") else ("", None)


def skip(app, what, name, item, skipped, options):
    is_foreign = not str(getattr(item, "__module__", "")).startswith("sage_rank1")
    return True if is_foreign or isinstance(item, Lacking) else None


def setup(app):
    from pygments.lexer import RegexLexer, bygroups, using
    from pygments.lexers import PythonLexer
    from pygments.token import Generic

    class SageSession(RegexLexer):
        tokens = {
            "root": [
                (r"(sage: |\.\.\.\.: )(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
                (r".*\n", Generic.Output),
            ]
        }

    name_classes()
    app.add_lexer("sage", SageSession)
    app.connect("autodoc-skip-member", skip)
    app.connect("autodoc-process-signature", signature)
