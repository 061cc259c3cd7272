// The only module that knows how a request reaches Python. Replace it to run without a server.

/** Resolves to the answer. Aborting the signal withdraws the request, and ends its job. */
export async function send(request, signal) {
  try {
    const response = await fetch("ask", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
      signal,
    });
    return await response.json();
  } catch {
    return { error: "The explorer does not answer. Start it again, and reload this page." };
  }
}
