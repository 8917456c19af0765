using System.Text;

namespace Surrogate.Formats.Tests;

internal static class LogText
{
    public static LoadedLog Read(string text, LogOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    public static LoadedLog Read(byte[] bytes, LogOptions? options = null) =>
        LogReader.Read([new("log", () => new MemoryStream(bytes))], options ?? new());

    /// <summary>Each request as "arrival+service", in seconds.</summary>
    public static string Shown(this LoadedLog log) =>
        string.Join(
            ' ',
            log.Requests.Arrivals.ToArray()
                .Zip(log.Requests.Services.ToArray(), (arrival, service) => $"{arrival / 1e9}+{service / 1e9}")
        );

    public static string Said(this LoadedLog log) => string.Join('\n', log.Guesses.Concat(log.Caveats));
}
