namespace Surrogate.Formats.Tests;

/// <summary>Each sample holds a request of 2 s, and a second later one of 4 s, among rows that are none.</summary>
internal static class LogSamples
{
    public const string Two = "0+2 1+4";

    private static readonly string Folder = Repository.PathOf("tests/Formats.Tests/Logs/Samples");

    public static IEnumerable<string> Names =>
        Directory.GetFiles(Folder).Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    public static string Text(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.txt"));

    /// <summary>None, but for the one format that holds no durations.</summary>
    public static LogOptions Options(string name) =>
        name == "mooncake" ? new() { Duration = "output_length", DurationUnit = 0.02 } : new();

    public static (RowReader Rows, LogTable Table, LogFormat? Format) Open(string name) =>
        KnownFormats.Open(new MemoryStream(System.Text.Encoding.UTF8.GetBytes(Text(name))), name, new(), null);
}
