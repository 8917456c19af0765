using Surrogate.Inference;

namespace Surrogate.Cli;

/// <summary>A parsed command line, as the settings of an operation.</summary>
internal sealed class ParsedSettings(ParseResult parsed) : Settings
{
    public static readonly Setting Model = Setting.Text("--model", "DIR", "Use this model, not the shipped one.");

    public override Predictor Predictor => Text(Model) is { } path ? ModelFolder.Load(path) : Predictor.Default;

    public static Option OptionFor(Setting setting) =>
        setting.Kind switch
        {
            SettingKind.Flag => new Flag(setting.Name, setting.Description),
            SettingKind.List => new Option<string[]>(setting.Name)
            {
                HelpName = setting.Placeholder,
                Description = setting.Description,
            },
            _ => new Option<string>(setting.Name) { HelpName = setting.Placeholder, Description = setting.Description },
        };

    public override string[]? Find(Setting setting)
    {
        foreach (var option in parsed.CommandResult.Command.Options)
        {
            if (option.Name == setting.Name && parsed.GetResult(option) is { Implicit: false } result)
            {
                return [.. result.Tokens.Select(token => token.Value)];
            }
        }

        return null;
    }
}
