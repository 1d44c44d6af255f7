#include "tools/batch/page_parts.h"

#include <fmt/core.h>

namespace fourway::tools {
namespace {

/// The accents are from Okabe and Ito's palette for colour-blind readers.
constexpr std::string_view kPageStyle = R"(
:root{color-scheme:light dark;--ink:#1d2329;--soft:#5d6772;--paper:#f6f5f1;--card:#fff;--rule:#e2e0d9;
--good:#007a5a;--fair:#946200;--bad:#c04a00;--bar:#0072b2}
@media(prefers-color-scheme:dark){:root{--ink:#e6e9ed;--soft:#9aa5b1;--paper:#14181c;--card:#1d2329;
--rule:#323a43;--good:#2fd0a0;--fair:#e69f00;--bad:#ff8a4a;--bar:#56b4e9}}
*{box-sizing:border-box}
body{margin:0 auto;max-width:1120px;padding:36px 20px 60px;background:var(--paper);color:var(--ink);
font:15px/1.5 Inter,system-ui,sans-serif;font-variant-numeric:tabular-nums}
h1{margin:0;font-size:28px}h2{margin:0;font-size:21px}h3{margin:26px 0 6px;font-size:15px}
h1,h2,p,li,summary{overflow-wrap:anywhere}
p{margin:4px 0 12px}.soft,small,th{color:var(--soft)}a{color:var(--bar)}
section,.tile{background:var(--card);border:1px solid var(--rule);border-radius:10px}
section{margin-top:22px;padding:22px 24px}
.tiles{display:grid;grid-template-columns:repeat(auto-fit,minmax(160px,1fr));gap:12px;margin-top:20px}
.tile{padding:14px 18px}.tile b{display:block;font-size:28px;line-height:1.25}
.scroll{overflow-x:auto}table{width:100%;border-collapse:collapse}
th{font-size:13px;font-weight:600}th,td{padding:7px 14px 7px 0;text-align:left;vertical-align:top}
td{border-top:1px solid var(--rule)}td small{display:block}
.rate{position:relative;height:6px;min-width:130px;margin:5px 0 3px;border-radius:3px;background:var(--rule)}
.rate i,.rate u{position:absolute;background:var(--bar)}.rate i{height:6px;border-radius:3px;opacity:.4}
.rate u{top:-3px;width:3px;height:12px;margin-left:-2px}
.count{display:inline-block;height:10px;margin-right:8px;border-radius:2px;background:var(--bad)}
.heat{width:auto;margin-bottom:12px;border-collapse:separate;border-spacing:2px}
.heat td,.heat th{min-width:58px;padding:4px 8px;border:0;border-radius:3px;text-align:center;font-size:13px}
.heat th:first-child{width:240px;text-align:right}
.good{color:var(--good)}.fair{color:var(--fair)}.bad{color:var(--bad)}
svg{display:block;max-width:100%;max-height:680px;width:auto;height:auto;border:1px solid var(--rule);border-radius:6px}
code{font:13px/1.5 ui-monospace,monospace;user-select:all;overflow-wrap:anywhere}
.bins{display:flex;align-items:flex-end;gap:2px;height:28px}.bins span{width:120px;padding:0 6px;font-size:13px}
.bins span:first-child{text-align:right}.bins i{position:relative;width:22px;background:var(--bar)}
.bins u{position:absolute;bottom:0;width:100%;background:var(--bad)}td summary{margin:0}
summary{margin:10px 0 4px;cursor:pointer}
)";

}  // namespace

std::string page_head(std::string_view title) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
      "content=\"width=device-width\"><title>{0}</title><style>{1}</style></head><body>\n"
      "<h1>{0}</h1>",
      title, kPageStyle);
}

std::string tile(std::string_view label, std::string_view value, std::string_view style) {
  return fmt::format(R"(<div class="tile"><span class="soft">{}</span><b class="{}">{}</b></div>)",
                     label, style, value);
}

std::string table(std::string_view heads, std::string_view rows) {
  return fmt::format("<div class=\"scroll\"><table><tr>{}</tr>\n{}</table></div>\n", heads, rows);
}

}  // namespace fourway::tools
