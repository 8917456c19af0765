using Microsoft.Playwright;

namespace Surrogate.Benchmarks;

/// <summary>
/// How soon the page follows a slider: from its event to the frame after the new figures and charts are drawn.
/// </summary>
internal static class PageSpeed
{
    private const string Drag = """
        async () => {
          const slider = document.querySelector('[aria-label="Servers, slider"]'), times = [];
          for (let step = 0; step < 40; step++) {
            const start = performance.now();
            slider.value = 9 + step % 8;
            slider.dispatchEvent(new Event('input'));
            await new Promise((done) => new MutationObserver(done).observe(document.querySelector('.legend'), { childList: true }));
            await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
            times.push(performance.now() - start);
          }
          return times.sort((a, b) => a - b);
        }
        """;

    public static async Task RunAsync(Uri address)
    {
        using var playwright = await Playwright.CreateAsync();
        string executable = Chromium.Executable ?? throw new InvalidOperationException("Chromium is not on PATH.");
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = executable, Args = ["--disable-gpu"] }
        );
        var page = await browser.NewPageAsync();
        await page.GotoAsync($"{address}#/queue", new() { WaitUntil = WaitUntilState.NetworkIdle });
        double[] times = await page.EvaluateAsync<double[]>(Drag);
        Console.WriteLine(
            $"the page follows a slider in {times[times.Length / 2]:f0} ms, and at worst {times[^1]:f0} ms"
        );
    }
}
