namespace Surrogate.Formats;

internal static class TreeJson
{
    /// <summary>Writes a file's values as they stand, so that whoever reads them needs no YAML parser.</summary>
    public static void Tree(this JsonWriter json, string? name, Node node)
    {
        switch (node.Kind)
        {
            case NodeKind.Map:
                json.StartObject(name);
                foreach (var field in node.Children)
                {
                    json.Tree(JsonWriter.Escape(field.Key!), field);
                }

                json.EndObject();
                break;
            case NodeKind.List:
                json.StartList(name);
                foreach (var item in node.Children)
                {
                    json.Tree(null, item);
                }

                json.EndList();
                break;

            // YAML leaves it to the reader whether 007 is a number.
            case NodeKind.Text
                when node.Key is not ("name" or "region") && NodeValues.TryParseNumber(node.Text, out double number):
                json.Figure(name, number);
                break;
            case NodeKind.Text:
                json.Text(name, node.Text);
                break;
            default:
                json.Figure(name, node.Kind == NodeKind.Number ? node.Number : null);
                break;
        }
    }
}
