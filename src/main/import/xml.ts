// Just enough XML for a workbook, whose elements never nest inside one of the same name. It builds no
// tree and expands no entities of the document's own.

const patterns = new Map<string, RegExp>();

function pattern(source: string, flags?: string): RegExp {
  const compiled = patterns.get(source) ?? new RegExp(source, flags);
  patterns.set(source, compiled);
  return compiled;
}

/** Each element of that name, under any namespace prefix: its start tag and what lies inside it. */
export function* elements(xml: string, name: string): Generator<{ tag: string; body: string }, undefined> {
  const start = pattern(`<((?:\\w{1,20}:)?${name})(?=[\\s/>])(?:[^<>"']|"[^<"]*"|'[^<']*')*>`, 'g');
  for (let at = 0; ;) {
    start.lastIndex = at;
    const match = start.exec(xml);
    if (!match) return;
    const [tag, fullName] = match;
    const bodyStart = start.lastIndex;
    at = tag.endsWith('/>') ? bodyStart : xml.indexOf(`</${fullName}>`, bodyStart);
    if (at < 0) return;
    yield { tag, body: xml.slice(bodyStart, at) };
  }
}

export function attribute(tag: string, name: string): string | undefined {
  const match = pattern(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`).exec(tag);
  return match ? textOf(match[1] ?? match[2]) : undefined;
}

const entities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

export function textOf(xml: string): string {
  if (xml.startsWith('<![CDATA[')) return xml.slice(9, -3);
  if (!xml.includes('&')) return xml;
  return xml.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|x[\da-fA-F]{1,6}));/g,
    (whole, name?: string, code?: string) => {
      if (name) return entities[name];
      const point = Number(`0${code}`);
      return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
    },
  );
}
