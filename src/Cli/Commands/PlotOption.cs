using Surrogate.DataGen;

namespace Surrogate.Cli;

/// <summary>The file for a command's picture.</summary>
internal sealed class PlotOption : Option<string>
{
    public PlotOption(string description)
        : base("--plot")
    {
        HelpName = "F.png";
        Description = description;
    }

    /// <summary>Checks the name before any work is done. Null where no picture is asked for.</summary>
    public string? Read(ParseResult parsed) =>
        parsed.GetValue(this) switch
        {
            null => null,
            var name
                when name.EndsWith(".png", StringComparison.OrdinalIgnoreCase)
                    && !Directory.Exists(name)
                    && Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(name))) => name,
            var name => throw new InputException(
                Name,
                $"{Wording.Quote(name)} is not allowed; name a .png file in a folder that exists"
            ),
        };

    /// <summary>Replaces the file in one step, or not at all.</summary>
    public static void Save(string path, byte[] png)
    {
        try
        {
            WholeFile.Write(path, stream => stream.Write(png));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"{path} could not be written, and is as it was. {error.Message}", error);
        }
    }
}
