using Surrogate.Inference;

namespace Surrogate.Server;

/// <summary>
/// A request's query, as the settings of an operation. A parameter is a flag's name without its leading dashes.
/// </summary>
internal sealed class QuerySettings : Settings
{
    private static readonly string[] Paths = ["model", "out", "plot", "file", "log"];

    private readonly Dictionary<Setting, string[]> values = [];

    /// <exception cref="InputException">
    /// A parameter is none of <paramref name="known"/>, or is given wrongly.
    /// </exception>
    public QuerySettings(HttpRequest request, Setting[] known, Predictor predictor)
    {
        Predictor = predictor;
        foreach (var (name, given) in request.Query)
        {
            var setting = Array.Find(known, each => Letters(each.Name) == Letters(name)) ?? throw Unknown(name, known);
            string[] texts = [.. values.GetValueOrDefault(setting, []), .. given.Select(text => text ?? "")];
            if (texts.Length > 1 && setting.Kind != SettingKind.List)
            {
                throw new InputException(setting.Name, $"it is given {texts.Length} times; give it once");
            }

            if (setting.Kind != SettingKind.Flag || IsOn(setting, texts[0]))
            {
                values[setting] = texts;
            }
        }
    }

    public override Predictor Predictor { get; }

    /// <summary>Requests run side by side, so each has one thread, whatever it asks for.</summary>
    public override int ThreadCount => Math.Min(base.ThreadCount, 1);

    public static string NameOf(Setting setting) => setting.Name[2..];

    public override string[]? Find(Setting setting) => values.GetValueOrDefault(setting);

    // So that noFallback and no_fallback are no-fallback too.
    private static string Letters(string name) =>
        string.Concat(name.Where(letter => letter is not ('-' or '_'))).ToUpperInvariant();

    private static bool IsOn(Setting flag, string text) =>
        text.ToUpperInvariant() switch
        {
            "" or "TRUE" or "1" => true,
            "FALSE" or "0" => false,
            _ => throw flag.Refuse(text, "true, false or no value"),
        };

    private static InputException Unknown(string name, Setting[] known) =>
        new(
            Wording.Shorten(name, 100),
            Paths.Contains(name)
                ? "a request cannot name a file on the server; send the input as the body, "
                    + "and take the result from the reply"
                : $"there is no such parameter; {Wording.Suggest(name, Array.ConvertAll(known, NameOf))}"
        );
}
