using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Text;
using Microsoft.Playwright;

namespace Surrogate.Server.Tests;

/// <summary>A test in Chromium, which is reported as skipped where there is none.</summary>
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Chromium.Executable is null
            ? "Chromium is needed: put it on PATH, or name it in SURROGATE_CHROMIUM."
            : null;
}

/// <summary>One Chromium and one server for all of the page's tests.</summary>
[CollectionDefinition(nameof(Browser))]
public sealed class Browser : IAsyncLifetime, ICollectionFixture<Browser>
{
    public static readonly (int Width, int Height) Desktop = (1400, 920);
    public static readonly (int Width, int Height) Phone = (360, 740);

    // A new page costs a process, and compiles the scripts again, so a test's page goes on to the next test.
    private readonly Stack<IPage> idle = [];
    private IPlaywright? playwright;
    private IBrowser? chromium;
    private Served? served;

    internal Served Server => served!;

    public async Task InitializeAsync()
    {
        if (Chromium.Executable is { } executable)
        {
            served = await Served.StartAsync();
            playwright = await Playwright.CreateAsync();
            chromium = await playwright.Chromium.LaunchAsync(
                new() { ExecutablePath = executable, Args = ["--disable-gpu"] }
            );
            Assertions.SetDefaultExpectTimeout((float)Run.Patience.TotalMilliseconds / 2);
        }
    }

    public async Task DisposeAsync()
    {
        await (chromium?.DisposeAsync() ?? default);
        await (served?.DisposeAsync() ?? default);
        playwright?.Dispose();
    }

    /// <summary>Opens a path of the shared server, or a whole address, with nothing remembered from before.</summary>
    internal async Task<Tab> OpenAsync(string address = "")
    {
        var target = new Uri(Server.Address, address);
        var page = idle.TryPop(out var used) ? used : await chromium!.NewPageAsync();
        var tab = new Tab(page, target.GetLeftPart(UriPartial.Authority), idle.Push);
        await page.Context.ClearCookiesAsync();
        await tab.ResizeAsync(Desktop, ColorScheme.Light);
        await page.GotoAsync(target.AbsoluteUri);
        return tab;
    }

    /// <summary>Opens the queue's view on a system in JSON.</summary>
    internal Task<Tab> OpenQueueAsync(string system) =>
        OpenAsync($"#/queue/{Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{{\"system\": {system}}}"))}");
}

/// <summary>
/// An open page. Closing it fails the test if it threw, broke its content security policy, or called another server.
/// </summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];
    private readonly string origin;
    private readonly Action<IPage> release;

    public Tab(IPage page, string origin, Action<IPage> release)
    {
        Page = page;
        this.origin = origin;
        this.release = release;
        page.SetDefaultTimeout((float)Run.Patience.TotalMilliseconds / 2);
        page.PageError += OnError;
        page.Dialog += OnDialog;
        page.Request += OnRequest;
        page.Console += OnConsole;
    }

    public IPage Page { get; }

    public ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    public ILocator Tile(string label) => Page.Locator(".tile", new() { HasText = label }).Locator("strong");

    public Task PressAsync(string button) => Page.GetByRole(AriaRole.Button, new() { Name = button }).ClickAsync();

    public Task ChooseAsync(string label, string choice) =>
        Field(label).SelectOptionAsync(new SelectOptionValue { Label = choice });

    public Task ShowsAsync(string selector, string text) =>
        Assertions.Expect(Page.Locator(selector).First).ToContainTextAsync(text);

    public Task UploadAsync(string name, string text) =>
        Page.Locator(".drop input")
            .SetInputFilesAsync(
                new FilePayload
                {
                    Name = name,
                    MimeType = "text/csv",
                    Buffer = Encoding.UTF8.GetBytes(text),
                }
            );

    public async Task ResizeAsync((int Width, int Height) screen, ColorScheme scheme)
    {
        await Page.SetViewportSizeAsync(screen.Width, screen.Height);
        await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
    }

    /// <summary>The page's address, once the state in it holds this text.</summary>
    public async Task<string> LinkWithAsync(string text)
    {
        using var patience = new CancellationTokenSource(Run.Patience / 2);
        for (; ; await Task.Delay(50, patience.Token))
        {
            string link = await Page.EvaluateAsync<string>("location.href");
            if (
                link.Split('#')[^1].Split('/') is ["", _, var state]
                && Encoding.UTF8.GetString(Base64Url.DecodeFromChars(state)).Contains(text, StringComparison.Ordinal)
            )
            {
                return link;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        Page.PageError -= OnError;
        Page.Dialog -= OnDialog;
        Page.Request -= OnRequest;
        Page.Console -= OnConsole;

        // Leaving ends the page's requests, and makes the next address a fresh load.
        await Page.UnrouteAllAsync(new() { Behavior = UnrouteBehavior.IgnoreErrors });
        await Page.GotoAsync($"{origin}/healthz");
        release(Page);
        Assert.Empty(faults);
    }

    private void OnError(object? sender, string error) => faults.Enqueue(error);

    private void OnDialog(object? sender, IDialog dialog) => faults.Enqueue($"a dialog: {dialog.Message}");

    private void OnRequest(object? sender, IRequest request) =>
        Note(!request.Url.Contains(origin, StringComparison.Ordinal), request.Url);

    private void OnConsole(object? sender, IConsoleMessage line) =>
        Note(line.Type == "error" && !line.Text.Contains("status of 40", StringComparison.Ordinal), line.Text);

    private void Note(bool isFault, string text)
    {
        if (isFault)
        {
            faults.Enqueue(text);
        }
    }
}
