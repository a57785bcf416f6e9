import { isUtf8 } from 'node:buffer'
import { chmodSync, existsSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs'
import { writeFileSync } from 'node:fs'

/** A file's text without its byte-order mark, and the way back to bytes of the same kind. */
export interface TextFile {
  readonly text: string
  encode(text: string): Buffer
}

/** Reads the encodings that TypeScript reads. */
export function readText(path: string): TextFile {
  const bytes = readFileSync(path)
  const head = bytes.toString('hex', 0, 3)
  const isBigEndian = head.startsWith('feff')
  if (isBigEndian || head.startsWith('fffe')) {
    const order = (buffer: Buffer): Buffer => (isBigEndian ? buffer.swap16() : buffer)
    return {
      text: order(bytes.subarray(2, bytes.length & ~1)).toString('utf16le'),
      encode: (text) => order(Buffer.from(`\uFEFF${text}`, 'utf16le')),
    }
  }
  const mark = bytes.subarray(0, head === 'efbbbf' ? 3 : 0)
  // Latin-1 gives every byte back as it was, whatever the code page really is.
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1'
  return {
    text: bytes.toString(encoding, mark.length),
    encode: (text) => Buffer.concat([mark, Buffer.from(text, encoding)]),
  }
}

export function newlineOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n'
}

export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile()
}

export function draftOf(path: string): string {
  return `${path}.expressionify-draft`
}

/**
 * Replaces files so that none is ever half written. Every draft is complete before the first is
 * renamed, so once the first file is new, the drafts of the others can be trusted.
 */
export function replaceFiles(files: readonly (readonly [path: string, content: Buffer])[]): void {
  try {
    for (const [path, content] of files) {
      writeFileSync(draftOf(path), content)
      if (existsSync(path)) chmodSync(draftOf(path), statSync(path).mode)
    }
  } catch (error) {
    for (const [path] of files) if (isFile(draftOf(path))) rmSync(draftOf(path))
    throw error
  }
  for (const [path] of files) renameSync(draftOf(path), path)
}
