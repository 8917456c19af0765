using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Surrogate.Cli.Tests;

/// <summary>What one use of the command gave.</summary>
internal sealed record Run(int Status, string Output, string Errors)
{
    public const string Small = """{"servers": 4, "rate": 3, "service": 1}""";

    /// <summary>Long enough that only a hang reaches it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public JsonElement[] Results => [.. Output.Split('\n').SkipLast(1).Select(line => JsonElement.Parse(line))];

    /// <summary>Runs the command within this process.</summary>
    public static Run Of(string input, params string[] args)
    {
        MemoryStream output = new();
        MemoryStream errors = new();
        int status = Tool.Run(
            args,
            new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, errors),
            default
        );
        return new(status, Encoding.UTF8.GetString(output.ToArray()), Encoding.UTF8.GetString(errors.ToArray()));
    }

    /// <summary>Starts the real executable, with pipes for its three streams.</summary>
    public static Process Start(params string[] args) => Process.Start(Describe(args))!;

    public static ProcessStartInfo Describe(params string[] args) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Tool).Assembly.Location, .. args]
        )
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public Run Succeeded()
    {
        Assert.True(Status == 0, $"status {Status}: {Errors}");
        return this;
    }
}
