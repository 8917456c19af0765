using Surrogate.DataGen;
using Surrogate.DataGen.OpenNetworks;
using Surrogate.Inference;
using Surrogate.Training;
using Surrogate.Training.OpenNetworks;

namespace Surrogate.Cli;

/// <summary>
/// Rebuilds and measures the open networks' learned corrections. Only someone who changes that method needs these, so
/// the help does not list them.
/// </summary>
internal static class CorrectionsCommands
{
    public const string Name = "corrections";

    private const int FewestToFit = 100;
    private const int MostNetworks = 100_000;

    private static readonly Setting Networks = Setting.Number(
        "--networks",
        "N",
        "How many random networks to simulate. Default: 6,600 to fit, and 500 to assess."
    );

    public static CommandGroup Group() =>
        new(
            Name,
            "Make and measure the learned corrections of the open networks' default method.",
            [
                new GroupCommand(
                    "fit",
                    "Simulate random networks, and fit the corrections to them.",
                    new("FILE") { Description = "The file to write." },
                    [Networks],
                    Fit,
                    "surrogate corrections fit models/open-networks.model"
                ),
                new GroupCommand(
                    "assess",
                    "Measure each method, as it is built, on other random networks.",
                    null,
                    [Networks],
                    Assess,
                    "surrogate corrections assess"
                ),
            ]
        );

    private static int Fit(Call call)
    {
        string file = Path.GetFullPath(call.Argument);
        if (Directory.Exists(file) || !Directory.Exists(Path.GetDirectoryName(file)))
        {
            throw new InputException("FILE", $"{Wording.Quote(call.Argument)} is not a file in a folder that exists");
        }

        NativeLibraries.Require([LearnerKind.Network], "--learners");
        int? count = (int?)call.Given.Whole(Networks, FewestToFit, MostNetworks);
        NetworkLabel[] labels = [.. NetworkLabel.SimulateSet(heldOut: false, count, call.Token)];
        byte[] bytes = CorrectionFitter.Fit(labels, call.Token);
        WholeFile.Write(file, stream => stream.Write(bytes));
        call.Terminal.Print($"Fitted to {labels.Length} networks. Build again to use {call.Argument}.");
        return ExitStatus.Done;
    }

    private static int Assess(Call call)
    {
        int? count = (int?)call.Given.Whole(Networks, 1, MostNetworks);
        NetworkLabel[] labels = [.. NetworkLabel.SimulateSet(heldOut: true, count, call.Token)];
        using var text = new StringWriter();
        new MethodAssessment(text).Print(labels);
        call.Terminal.Print(text.ToString().TrimEnd());
        return ExitStatus.Done;
    }
}
