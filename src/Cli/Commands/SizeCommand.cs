using Surrogate.Planning;

namespace Surrogate.Cli;

internal sealed class SizeCommand : AnswerCommand
{
    private readonly Option<string[]> target = new("--target")
    {
        HelpName = "EXPR",
        Description = "A limit to meet, in quotes, such as 'checkout.p95Response<=250ms' or 'serviceLevel>=80%'. May be repeated.",
    };

    private readonly Option<string> find = new("--find")
    {
        HelpName = "servers|load",
        Description = "The fewest servers (the default), or the most that all rates can be multiplied by.",
    };

    private readonly Option<string> shrinkage = new("--shrinkage")
    {
        HelpName = "SHARE",
        Description = "The share of time that staff are away, such as 0.3. Adds the staff to schedule.",
    };

    private readonly NumberOption customers =
        new("--customers", "N", "The longest simulation to settle a close call. Default: 1e7 to 4e8, by the targets.");

    private readonly ModelOptions model = new();

    public SizeCommand()
        : base(
            "size",
            "Find the fewest servers, or the most load, that meets every target.",
            "surrogate size data/examples/shop.yaml --target 'checkout.p95Response<=250ms' --target 'lossProbability<5%'",
            "surrogate size data/examples/shop.yaml --find load --target 'checkout.p95Response<=250ms' --target 'lossProbability<5%'",
            "surrogate size --trace data/logs/shop.csv --target 'p95Response<=1s'")
    {
        AddOptions(target, find, shrinkage, customers, model.Folder, model.Seed);
        AddTraceOptions();
    }

    protected override string Activity => "Sizing";

    protected override bool AnswersManyAtOnce => true;

    protected override Question Prepare(ParseResult parsed)
    {
        var request = ReadRequest(parsed);
        return (tree, progress, token) => (request with { Options = request.Options with { Progress = progress } }).Answer(tree, token);
    }

    private SizeRequest ReadRequest(ParseResult parsed)
    {
        if (parsed.GetValue(target) is not [_, ..] targets)
        {
            throw new InputException(target.Name, "it is missing; give at least one, such as --target 'p95Response<=250ms'");
        }

        string[] goals = ["servers", "load"];
        string goal = parsed.GetValue(find) ?? goals[0];
        if (Array.IndexOf(goals, goal) < 0)
        {
            throw new InputException(find.Name, $"{Wording.Quote(goal)} is not known; {Wording.Suggest(goal, goals)}");
        }

        double? away = parsed.GetValue(shrinkage) is not { } text ? null
            : Quantity.ParseShare(text) is <= 0.99 and var share ? share
            : throw new InputException(
                shrinkage.Name, $"{Wording.Quote(text)} is not allowed; give a share from 0 to 0.99, such as 0.3 or 30%");
        var options = BuildOptions(parsed, () => new SizeOptions
        {
            Customers = customers.Whole(parsed, 1000, Limits.Customers),
            Seed = model.ReadSeed(parsed),
        });
        return new(Array.ConvertAll(targets, TargetText.Parse), goal == "load", away, options with { Predictor = model.Load(parsed) });
    }
}
