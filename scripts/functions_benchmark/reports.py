"""The GitHub issue or pull request behind each pair, and arguments on which it differs.

They are kept apart from the pairs, since some tools read the constants in a program's source.
"""

from datetime import date, datetime, timedelta
from decimal import Decimal

from functions_benchmark.pairs import Box, Search, Version


def _at(hour):
    return datetime(2021, 5, 25, hour)


REPORTS = {
    "anniversary": ("Wireless-Innovation-Forum/Spectrum-Access-System#912", [date(2024, 2, 29)]),
    "month_length": ("code-troopers/android-betterpickers#201", [date(1900, 2, 1)]),
    "leap": ("jfmdev/ngComboDatePicker#25", [2000]),
    "clock": ("espruino/BangleApps#82", [_at(12)]),
    "expired": ("tobi-wan-kenobi/bumblebee-status#568", [timedelta(seconds=-2)]),
    "inactivity": ("restatedev/sdk-python#172", [timedelta(0)]),
    "overlap": ("zulip/zulip#18584", [(_at(2), _at(3)), (_at(1), _at(4))]),
    "ordinal": ("python-humanize/humanize#321", [-1]),
    "pages": ("sidekiq/sidekiq#774", [100]),
    "column": ("jspreadsheet/ce#1666", [1352]),
    "varint": ("MatthieuDartiailh/bytecode#132", [0]),
    "lock": ("percolate/redset#11", ["a", 0.0]),
    "minutes": ("kasianov-mikhail/scout#717", [119.6]),
    "subtitle": ("zhouxiaoka/autoclip#133", [3599.9999]),
    "half_up": ("erp-mafia/accounted#2594", [2.135]),
    "tax": ("RubyMoney/money#707", [Decimal("1019.125")]),
    "stem": ("python/cpython#113927", ["sites.csv"]),
    "username": ("keleshev/schema#307", ["a\n"]),
    "count": ("tatuylonen/wikitextprocessor#431", ["\u00b2"]),
    "newer": ("lrivallain/vro-package-diff#44", ["1.9", "1.10"]),
    "cells": ("adamw7/tools#371", ['"a\\\\",c']),
    "quote": ("splintchecker/splint#6", [['"w"']]),
    "unpad": ("rossem/RedditStorage#4", [b"\x85\0"]),
    "seed": ("usnistgov/ACVP#664", [b"\0\x81"]),
    "median": ("brownplt/pyret-lang#921", [[1.0, 2.0, 3.0, 4.0]]),
    "prune": ("sublimehq/package_control#1014", [["a", "b"], {"a", "b"}]),
    "merge": ("oncologylab/fp-tools#15", [[(0, 10), (2, 5)]]),
    "intersection": (
        "shaoanlu/deeplearning.ai-Convolutional-Neural-Networks#4",
        [Box(1, 2, 3, 4), Box(5, 6, 7, 8)],
    ),
    "at_least": ("Terracotta-OSS/terracotta-core#1235", [Version(10, 3, 1), Version(10, 7, 0)]),
    "page_count": ("WordPress/openverse-api#197", [Search(matches=21, page_size=20)]),
}
