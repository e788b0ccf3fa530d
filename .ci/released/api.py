"""Usage: api.py OLD-FOLDER NEW-FOLDER [EXCEPTION...]

Each folder holds rustdoc's JSON for the library and for the kernels, whose types it re-exports.
Fails unless every public item of the old is in the new, with the same signature and traits, and
what could be matched or built exhaustively has not grown. A signature that merely became more
general fails too, and needs an exception.
"""

import json
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from report import require

Json = dict[str, Any]
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "UnsafeUnpin"}


class Api:
    def __init__(self, folder: str, known_names: Collection[str] = ()) -> None:
        library, kernels = (
            json.loads(Path(folder, f"{name}.json").read_text())
            for name in ("lanealign", "lanealign_kernels")
        )
        self.defined = {
            tuple(entry["path"]): (crate, crate["index"][id_])
            for crate in (library, kernels)
            for id_, entry in crate["paths"].items()
            if entry["crate_id"] == 0 and id_ in crate["index"]
        }
        self.items = list(self.exports(library, library["index"][str(library["root"])], ""))
        # A type goes by one of its public names, the same in both versions, so its file may move.
        self.names: dict[tuple[str, ...], str] = {}
        for name, crate, item in sorted(self.items, key=lambda e: (e[0] not in known_names, e[0])):
            self.names.setdefault(tuple(crate["paths"][str(item["id"])]["path"]), name)

    def exports(self, crate: Json, module: Json, prefix: str) -> Iterator[tuple[str, Json, Json]]:
        for item in members(crate, module["inner"]["module"]["items"]):
            home, name = crate, item["name"]
            if use := item["inner"].get("use"):
                name = None if use["is_glob"] else use["name"]
                home, item = self.defined[tuple(crate["paths"][str(use["id"])]["path"])]
            if name:
                yield prefix + name, home, item
            if "module" in item["inner"]:
                yield from self.exports(home, item, f"{prefix}{name}::" if name else prefix)

    def spell(self, crate: Json, value: Any) -> str:
        """Any part of a signature as text, with names in place of rustdoc's numbers."""
        if isinstance(value, list):
            return ", ".join(self.spell(crate, part) for part in value)
        if not isinstance(value, dict):
            return str(value)
        if "id" in value:
            path = tuple(crate["paths"][str(value["id"])]["path"])
            arguments = self.spell(crate, value["args"] or [])
            return self.names.get(path, path[-1]) + (f"<{arguments}>" if arguments else "")
        parts = {key: self.spell(crate, part) for key, part in value.items() if part}
        plain = ("resolved_path", "primitive", "generic", "type", "angle_bracketed", "args")
        return " ".join(t if key in plain else f"{key}({t})" for key, t in parts.items() if t)

    def promises(self) -> set[str]:
        return {p for name, crate, item in self.items for p in self.describe(name, crate, item)}

    def describe(self, name: str, crate: Json, item: Json) -> Iterator[str]:
        [(kind, inner)] = item["inner"].items()
        if kind == "function":
            signature = {
                "unsafe": inner["header"]["is_unsafe"],
                "takes": [type_ for _, type_ in inner["sig"]["inputs"]],
                "returns": inner["sig"]["output"],
            }
            yield f"{name} {self.spell(crate, signature)} {self.spell(crate, inner['generics'])}"
            if inner["header"]["is_const"]:
                yield f"{name} is const"
        elif kind == "struct_field":
            yield f"{name} is {self.spell(crate, inner)}"
        else:
            head = {key: inner[key] for key in ("generics", "bounds", "type") if key in inner}
            yield f"{name} is a {kind} {self.spell(crate, head)}"
        if kind in ("struct", "enum", "variant", "trait"):
            yield from self.describe_parts(name, crate, item)
        if kind in ("struct", "enum"):
            for block in members(crate, inner["impls"]):
                yield from self.describe_impl(name, crate, block["inner"]["impl"])

    def describe_parts(self, name: str, crate: Json, item: Json) -> Iterator[str]:
        """Its fields, variants or methods, and whether outside code can list them all."""
        [(kind, inner)] = item["inner"].items()
        shape = inner.get("kind", inner)
        if isinstance(shape, str):
            ids, hidden = [], False
        elif "tuple" in shape:
            ids, hidden = [id_ for id_ in shape["tuple"] if id_], None in shape["tuple"]
        else:
            shape = shape.get("plain") or shape.get("struct") or shape
            ids = shape.get("fields") or shape.get("variants") or shape.get("items") or []
            hidden = shape.get("has_stripped_fields") or shape.get("has_stripped_variants")
        parts = members(crate, ids)
        for part in parts:
            yield from self.describe(f"{name}::{part['name']}", crate, part)
        if kind == "trait":
            parts = [p for p in parts if not p["inner"].get("function", {}).get("has_body")]
        if not hidden and "non_exhaustive" not in item["attrs"]:
            yield f"{name} has only {sorted(part['name'] for part in parts)}"

    def describe_impl(self, name: str, crate: Json, block: Json) -> Iterator[str]:
        trait = block["trait"]
        if block["blanket_impl"] or block["is_negative"]:
            return
        if trait and trait["path"] in UNSTABLE_TRAITS:
            return
        head = self.spell(crate, {key: block[key] for key in ("trait", "for", "generics")})
        if trait:
            yield f"{name} implements {head}"
        for item in members(crate, block["items"]):
            if not trait or "assoc_type" in item["inner"]:
                for promise in self.describe(f"{name}::{item['name']}", crate, item):
                    yield f"{promise} in {head}"


def members(crate: Json, ids: list[int]) -> list[Json]:
    return [crate["index"][str(id_)] for id_ in ids]


old = Api(sys.argv[1])
new = Api(sys.argv[2], {name for name, _, _ in old.items})
require(old.promises(), new.promises(), sys.argv[3:])
