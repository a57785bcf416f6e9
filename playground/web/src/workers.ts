import { wrap, type Remote } from 'comlink'

export interface Started<Api> {
  readonly api: Remote<Api>
  stop(): void
}

/**
 * A worker that is loaded from a URL takes its Content-Security-Policy from the server's headers,
 * which a static site cannot set. One that starts from a blob inherits the page's.
 */
export function startWorker<Api>(url: string): Promise<Started<Api>> {
  const script = `import(${JSON.stringify(new URL(url, document.baseURI))}).then(
    () => postMessage({ started: true }),
    (error) => postMessage({ reason: String(error) }),
  )`
  const blob = URL.createObjectURL(new Blob([script], { type: 'text/javascript' }))
  const worker = new Worker(blob, { type: 'module' })
  return new Promise<Started<Api>>((resolve, reject) => {
    worker.onerror = () => reject(new Error('The browser could not start a worker.'))
    worker.onmessage = ({ data }: MessageEvent<{ started?: true; reason?: string }>) => {
      if (data.started) resolve({ api: wrap<Api>(worker), stop: () => worker.terminate() })
      else reject(new Error(data.reason))
    }
  })
    .catch((error: unknown) => {
      worker.terminate()
      throw error
    })
    .finally(() => {
      worker.onerror = worker.onmessage = null
      URL.revokeObjectURL(blob)
    })
}
