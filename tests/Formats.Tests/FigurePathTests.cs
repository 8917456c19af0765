using System.Text;

namespace Surrogate.Formats.Tests;

public class FigurePathTests
{
    // A target may name any number that --json shows, and a sweep reads a worker's results as it does its own.
    [Theory]
    [InlineData("shop.yaml")]
    [InlineData("call-centre.yaml")]
    [InlineData("render-farm.yaml")]
    [InlineData("build-farm.yaml")]
    [InlineData("connection-pool.yaml")]
    [InlineData("microservices.yaml")]
    [InlineData("multipath.yaml")]
    [InlineData("search.yaml")]
    public void EveryNumberInTheJsonHasAKey(string example)
    {
        using var file = File.OpenRead(Repository.PathOf($"data/examples/{example}"));
        var system = SystemReader.Documents(file, example).First().Read(root => SystemReader.Read(root, []));
        ResultAnswer[] answers =
        [
            system.Predict(Inference.Predictor.Default, new() { Threads = 1 }, default),
            example == "multipath.yaml"
                ? system.Solve(new(), default)
                : system.Simulate(new() { Customers = 2000, Threads = 1 }, default),
        ];
        foreach (var answer in answers)
        {
            var json = new JsonWriter();
            answer.WriteJson(json);
            var numbers = NumbersIn(JsonParser.Parse(json.Written, example, 1)).ToArray();
            Assert.NotEmpty(numbers);
            foreach (
                var parts in new[]
                {
                    answer.Result.ToParts(),
                    StoredResult.Read(Encoding.UTF8.GetString(json.Written)).Figures.Value,
                }
            )
            {
                foreach (var number in numbers)
                {
                    var key = FigurePath.Parse(number.Path).KeyIn(parts);
                    Assert.Equal(
                        (number.Path, (double?)number.Number),
                        (number.Path, key is null ? null : parts[key]?.Value)
                    );
                }
            }
        }
    }

    private static IEnumerable<Node> NumbersIn(Node node) =>
        node.Kind == NodeKind.Number ? [node] : node.Children.Take(40).SelectMany(NumbersIn);
}
