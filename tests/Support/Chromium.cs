namespace Surrogate;

internal static class Chromium
{
    /// <summary>The browser that SURROGATE_CHROMIUM names, or else the one on PATH; null where there is none.</summary>
    public static string? Executable { get; } =
        Environment.GetEnvironmentVariable("SURROGATE_CHROMIUM")
        ?? (
            from name in (string[])["chromium", "chromium-browser", "google-chrome", "chrome.exe"]
            from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            select Path.Combine(folder, name)
        ).FirstOrDefault(File.Exists);
}
