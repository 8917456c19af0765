using System.Globalization;
using System.Text.Json;

namespace Surrogate.Formats;

/// <summary>
/// One series of a result: an instant vector's one sample, or all of a range's. Times are seconds since 1970.
/// </summary>
internal sealed record Series(Dictionary<string, string> Labels, (double Time, double Value)[] Samples)
{
    public double Value => Samples[0].Value;

    /// <summary>Empty where the series has no such label, as in PromQL.</summary>
    public string Label(string? name) => name is null ? "" : Labels.GetValueOrDefault(name, "");
}

/// <summary>What the query API of a Prometheus answered.</summary>
internal sealed record PrometheusReply(int Status, byte[] Body)
{
    public const string TokenVariable = "SURROGATE_PROMETHEUS_TOKEN";

    private const int LongestReason = 300;

    /// <exception cref="IOException">
    /// The query failed, its result is partial, or this is no reply of that API.
    /// </exception>
    /// <exception cref="InputException">The query was refused as wrong.</exception>
    public Series[] Read(string source, string query)
    {
        try
        {
            var root = JsonElement.Parse(Body);
            if (root.GetProperty("status").GetString() == "error")
            {
                string reason = Wording.Shorten(root.GetProperty("error").ToString(), LongestReason);
                throw Status == 400
                    ? new InputException("", $"{source} refused the query {query}: {reason}")
                    : new IOException($"{source} failed to answer the query {query} (status {Status}): {reason}");
            }

            if (Incomplete(root) is { } cause)
            {
                throw new IOException($"{source} gave only part of its data, from which a fit would be wrong: {cause}");
            }

            return Status == 200
                ? [.. root.GetProperty("data").GetProperty("result").EnumerateArray().Select(ReadSeries)]
                : throw Foreign(source, null);
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or FormatException
                        or IndexOutOfRangeException
                        or ArgumentException
            )
        {
            throw Foreign(source, error);
        }
    }

    /// <summary>A number as Prometheus writes it.</summary>
    public static double? ParseNumber(string text) =>
        text switch
        {
            "+Inf" => double.PositiveInfinity,
            "-Inf" => double.NegativeInfinity,
            _ => double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : null,
        };

    // A store that did not answer shows as a warning, or as isPartial. Remarks on a metric's name come as warnings too.
    private static string? Incomplete(JsonElement root) =>
        root.TryGetProperty("isPartial", out var partial) && partial.ValueKind == JsonValueKind.True
            ? "the reply is marked as partial"
        : root.TryGetProperty("warnings", out var warnings) && warnings.ValueKind == JsonValueKind.Array
            ? warnings
                .EnumerateArray()
                .Select(warning => Wording.Shorten(warning.ToString(), LongestReason))
                .FirstOrDefault(warning => !warning.StartsWith("PromQL info", StringComparison.Ordinal))
        : null;

    private static Series ReadSeries(JsonElement series)
    {
        JsonElement[] samples =
            series.TryGetProperty("values", out var values) && values.GetArrayLength() > 0
                ? [.. values.EnumerateArray()]
                : [series.GetProperty("value")];
        return new(
            series
                .GetProperty("metric")
                .EnumerateObject()
                .ToDictionary(label => label.Name, label => label.Value.ToString()),
            Array.ConvertAll(
                samples,
                sample => (sample[0].GetDouble(), ParseNumber(sample[1].ToString()) ?? throw new FormatException())
            )
        );
    }

    private IOException Foreign(string source, Exception? cause) =>
        new(
            Status switch
            {
                200 => $"{source} gave a reply that is cut short, or not Prometheus's; "
                    + $"check that the URL is the one before /api/v1",
                401 when Body.AsSpan().IndexOf("no org id"u8) >= 0 =>
                    $"{source} holds several tenants' metrics (status 401); give yours as --tenant ID",
                401 or 403 => $"{source} refused access (status {Status}); give user:password@ in the URL, "
                    + $"or set {TokenVariable}",
                404 => $"{source} has no query API (status 404); check that the URL is the one before /api/v1",
                >= 300 and < 400 =>
                    $"{source} redirects elsewhere (status {Status}), perhaps to a login page; give the API's own URL",
                _ => $"{source} answered with status {Status}",
            },
            cause
        );
}
