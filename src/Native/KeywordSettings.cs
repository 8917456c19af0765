using System.Text;
using System.Text.RegularExpressions;
using Surrogate.Inference;

namespace Surrogate.Native;

/// <summary>
/// A Python call's keywords, as the settings of an operation. A keyword is a flag's name, as in <c>no_fallback</c>, or
/// else a field of the system.
/// </summary>
internal sealed partial class KeywordSettings : Settings
{
    public static readonly Setting Model = Setting.Text("--model", "DIR", "Use this model, not the shipped one.");

    private static readonly string[] Fields = [.. SystemReader.Readers.SelectMany(kind => kind.Fields).Distinct()];

    private readonly Dictionary<Setting, string[]> values = [];
    private readonly List<(string Name, string Json)> fields = [];

    /// <param name="keywords">With their values in JSON.</param>
    /// <param name="known">The operation's options.</param>
    /// <param name="set">The one of them that sets any field.</param>
    /// <param name="makesSystem">Whether the fields make a system of their own, and do not change a given one.</param>
    public KeywordSettings(JsonElement keywords, Setting[] known, Setting set, bool makesSystem)
    {
        foreach (var keyword in keywords.EnumerateObject())
        {
            string key = HeaderRow.Key(keyword.Name);
            if (Array.Find(known, each => HeaderRow.Key(each.Name) == key) is { } setting)
            {
                Take(setting, keyword.Value);
                continue;
            }

            string field = Array.Find(Fields, each => HeaderRow.Key(each) == key) ?? throw Unknown(keyword.Name, known);

            // The kind says what the other fields mean.
            fields.Insert(field == "kind" ? 0 : fields.Count, (field, keyword.Value.GetRawText()));
        }

        if (!makesSystem && fields.Count > 0)
        {
            values[set] = [.. fields.Select(field => $"{field.Name}={field.Json}"), .. List(set)];
            fields.Clear();
        }
    }

    public override Predictor Predictor =>
        field ??= Text(Model) is { } path ? ModelFolder.Load(path) : Predictor.Default;

    /// <summary>The system that the keywords give, but for those that are options too.</summary>
    public byte[] SystemJson =>
        Encoding.UTF8.GetBytes($"{{{string.Join(',', fields.Select(own => $"\"{own.Name}\":{own.Json}"))}}}");

    /// <summary>Calls the flags in a message by their keywords.</summary>
    public static string Reword(string message) =>
        FlagName().Replace(message, flag => KeywordOf(flag.Groups["name"].Value) + Assigned(flag.Groups["value"]));

    public override string[]? Find(Setting setting) => values.GetValueOrDefault(setting);

    [GeneratedRegex(@"(?<=^|[ (])(?<name>--[a-z]+(-[a-z]+)*)(?![\w/\\]|\.\w)( (?<value>(?=')|\d([\w./]*\w)?))?")]
    private static partial Regex FlagName();

    // An example's value that has its quotes already is matched as empty.
    private static string Assigned(Group value) =>
        !value.Success ? ""
        : value.Length == 0 || NodeValues.TryParseNumber(value.Value, out _) ? $"={value}"
        : $"='{value}'";

    private static string KeywordOf(string flag) => flag == "--class" ? "class_" : flag[2..].Replace('-', '_');

    private static InputException Unknown(string name, Setting[] known)
    {
        string[] names = [.. known.Select(setting => KeywordOf(setting.Name)).Union(Fields)];
        string advice = Wording.Suggest(name, names);
        return new(
            Wording.Shorten(name, 100),
            $"there is no such keyword; {(advice.EndsWith('?') ? advice : "give an option or a field of the system")}"
        );
    }

    private static string TextOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    private static string BetweenCommas(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array
            ? string.Join(',', value.EnumerateArray().Select(TextOf))
            : TextOf(value);

    private void Take(Setting setting, JsonElement value)
    {
        // What is set is read as YAML, so there a text keeps its quotes.
        string Assignment(JsonProperty pair) =>
            $"{pair.Name}={(setting.Name == Set.Name ? pair.Value.GetRawText() : BetweenCommas(pair.Value))}";

        bool isField = FieldOptions.All.Contains(setting);
        string[]? texts = (setting.Kind, value.ValueKind) switch
        {
            (_, JsonValueKind.Null) when !isField => null,
            (SettingKind.Flag, JsonValueKind.True) => [],
            (SettingKind.Flag, JsonValueKind.False) => null,
            (SettingKind.Flag, _) => throw setting.Refuse(TextOf(value), "True or False"),
            (SettingKind.List, JsonValueKind.Array) => [.. value.EnumerateArray().Select(TextOf)],
            (SettingKind.List, JsonValueKind.Object) => [.. value.EnumerateObject().Select(Assignment)],
            _ => [isField ? TextOf(value) : BetweenCommas(value)],
        };
        if (texts is not null && !values.TryAdd(setting, texts))
        {
            throw new InputException(setting.Name, "it is given twice; give it once");
        }
    }
}
