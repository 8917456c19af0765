using Surrogate.Planning;

namespace Surrogate.Application;

internal sealed class SizeOperation()
    : Operation(
        "size",
        "Find the fewest servers or replicas, or the most load, that meets every target.",
        Target,
        Find,
        Zones,
        Spare,
        Shrinkage,
        Constant,
        Confidence,
        Customers,
        PredictOperation.AllFigures,
        PredictOperation.Seed
    )
{
    private static readonly Setting Target = Setting.List(
        "--target",
        "EXPR",
        "A limit to meet, in quotes: 'p99<800ms' or 'mean<200ms' for the response, 'wait<20s', 'loss<1%', 80/20 (80% "
            + "start within 20 seconds), or any figure, such as 'checkout.p95Wait<=1s'. May be repeated."
    );

    private static readonly Setting Find = Setting.Text(
        SizeRequest.FindOption,
        "GOAL",
        "What to find: the fewest servers (the default), the fewest replicas (the default if there are any), "
            + "or the most load, as a multiple of today's. For a network, population or nodes.NAME.servers."
    );

    private static readonly Setting Zones = Setting.Whole(
        SizeRequest.ZonesOption,
        "N",
        "The replicas are spread over N zones. Meet the targets even when one zone is lost."
    );

    private static readonly Setting Spare = Setting.Whole(
        SizeRequest.SpareOption,
        "N",
        "Meet the targets with N replicas lost, besides any zone."
    );

    private static readonly Setting Shrinkage = Setting.Text(
        "--shrinkage",
        "SHARE",
        "The share of time that staff are away, such as 0.3. Adds the staff to schedule."
    );

    private static readonly Setting Confidence = Setting.Text(
        SizeRequest.ConfidenceOption,
        "SHARE",
        "With a log, find enough servers for this share of other logs like it, such as 0.95."
    );

    private static readonly Setting Constant = Setting.Flag(
        "--constant",
        "With periods, find one count that suits them all."
    );

    private static readonly Setting Customers = Setting.Whole(
        "--customers",
        "N",
        "The most requests to simulate when a count is close to a target. Default: 1e7 to 4e8."
    );

    public override bool Replays => true;

    public override PreparedOperation Prepare(Settings given)
    {
        var request = ReadRequest(given);
        return (tree, progress, token) =>
            (request with { Options = request.Options with { Progress = progress } }).Answer(tree, token);
    }

    private static SizeRequest ReadRequest(Settings given)
    {
        if (given.List(Target) is not [_, ..] targets)
        {
            throw new InputException(
                Target.Name,
                "it is missing; give at least one, such as --target 'p99<800ms' or --target 80/20"
            );
        }

        double? away =
            given.Text(Shrinkage) is not { } text ? null
            : Quantity.ParseShare(text) is <= 0.99 and var share ? share
            : throw Shrinkage.Refuse(text, "a share from 0 to 0.99, such as 0.3 or 30%");
        double? confidence =
            given.Text(Confidence) is not { } asked ? null
            : Quantity.ParseShare(asked) is >= 0.5 and <= 0.999 and var level ? level
            : throw Confidence.Refuse(asked, "a share from 0.5 to 0.999, such as 0.95 or 95%");
        var options = given.Build(() =>
            new SizeOptions
            {
                Customers = given.Whole(Customers, 1000, Limits.Customers),
                Seed = given.Seed(PredictOperation.Seed) ?? new SizeOptions().Seed,
            }
        );
        return new(
            Array.ConvertAll(targets, TargetText.Parse),
            given.Text(Find),
            away,
            options with
            {
                Predictor = PredictOperation.ReadPredictor(given),
            }
        )
        {
            Confidence = confidence,
            Outage = new()
            {
                Zones = (int?)given.Whole(Zones, 2, Limits.Replicas),
                Spare = (int?)given.Whole(Spare, 0, Outage.MostSpare) ?? 0,
            },
            IsConstant = given.Has(Constant),
        };
    }
}
