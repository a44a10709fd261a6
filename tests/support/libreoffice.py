"""LibreOffice Calc with German settings, driven by a macro that types as a person would."""

import subprocess
from xml.sax.saxutils import escape

_SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>de-DE</value></prop></item>
</oor:items>"""
_MODULE = """<?xml version="1.0" encoding="UTF-8"?>
<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" script:language="StarBasic">
Sub Edit
  Dim hidden(0) As New com.sun.star.beans.PropertyValue
  hidden(0).Name = "Hidden" : hidden(0).Value = True
  book = StarDesktop.loadComponentFromURL("{source}", "_blank", 0, hidden())
  sheet = book.Sheets(0)
  Dim how(1) As New com.sun.star.beans.PropertyValue
  how(0).Name = "FilterName" : how(1).Name = "FilterOptions"
{steps}
  book.close(True)
End Sub
</script:module>"""
_FILTERS = {".xlsx": ("Calc MS Excel 2007 XML", ""), ".csv": ("Text - txt - csv (StarCalc)", "59,34,76")}


def edit(source, typed, targets, profile):
    """Types each text into its cell, given as (row, column) from 0, and saves the sheet under each name."""
    office = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"]
    if not profile.exists():
        (profile / "user").mkdir(parents=True)
        (profile / "user" / "registrymodifications.xcu").write_text(_SETTINGS)
        subprocess.run([*office, "--terminate_after_init"], check=True, capture_output=True)
    steps = [
        f'sheet.getCellByPosition({column}, {row}).FormulaLocal = "{text}"' for (row, column), text in typed.items()
    ]
    for target in targets:
        name, options = _FILTERS[target.suffix]
        steps.append(
            f'how(0).Value = "{name}" : how(1).Value = "{options}" : book.storeToURL("{target.as_uri()}", how())'
        )
    module = _MODULE.format(source=source.as_uri(), steps=escape("\n".join(steps)))
    (profile / "user" / "basic" / "Standard" / "Module1.xba").write_text(module, encoding="utf-8")
    subprocess.run([*office, "macro:///Standard.Module1.Edit"], check=True, capture_output=True, timeout=300)
