using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Surrogate.Formats;

/// <summary>
/// Writes results as JSON on one line. A null name stands for a list's item or the outermost value. Reusable.
/// </summary>
/// <remarks>The framework's writer takes longer to start than a whole prediction may.</remarks>
internal sealed class JsonWriter
{
    private byte[] bytes = new byte[4096];
    private int length;

    public ReadOnlySpan<byte> Written => bytes.AsSpan(0, length);

    /// <summary>
    /// Takes the finite figures, for a reader that wants numbers and not their digits. Each is then written as -0,
    /// which nothing else is.
    /// </summary>
    public List<double>? Diverted { get; init; }

    /// <summary>Makes a user's text fit to stand between quotes, as it must before it is a field's name.</summary>
    public static string Escape(string text) =>
        Wording.Printable(
            text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)
        );

    public void Clear() => length = 0;

    public void StartObject(string? name = null) => Field(name).Put('{');

    public void EndObject() => Put('}');

    public void StartList(string? name) => Field(name).Put('[');

    public void EndList() => Put(']');

    public void EndLine() => Put('\n');

    /// <summary>
    /// The shortest digits that read back exactly. A figure that does not exist, or has no finite value, is null.
    /// </summary>
    public void Figure(string? name, double? figure)
    {
        Field(name);
        if (figure is not { } value || !double.IsFinite(value))
        {
            Put("null");
        }
        else if (Diverted is null)
        {
            // Adding 0 turns -0 into 0.
            length += ShortestDigits.Write(value + 0.0, Room(ShortestDigits.Room));
        }
        else
        {
            Diverted.Add(value + 0.0);
            Put("-0");
        }
    }

    /// <summary>Adds a value that is JSON already.</summary>
    public void Raw(string? name, string json) => Field(name).Put(json);

    public void Flag(string name, bool value) => Field(name).Put(value ? "true" : "false");

    /// <summary>Leaves out a null text. Whatever a terminal would act on is escaped.</summary>
    public void Text(string? name, string? text)
    {
        if (text is not null)
        {
            Field(name).Put('"');
            Put(Escape(text));
            Put('"');
        }
    }

    /// <summary>
    /// Adds the fields of the object that <paramref name="write"/> writes, which has at least one, to the open object.
    /// </summary>
    public void Inline(Action<JsonWriter> write)
    {
        int start = length;
        write(this);
        int brace = Array.IndexOf(bytes, (byte)'{', start);
        Array.Copy(bytes, brace + 1, bytes, brace, length - brace - 2);
        length -= 2;
    }

    /// <summary>Leaves out an empty list.</summary>
    public void Texts(string name, IReadOnlyList<string> texts)
    {
        if (texts.Count > 0)
        {
            StartList(name);
            foreach (string text in texts)
            {
                Text(null, text);
            }

            EndList();
        }
    }

    // Names are the program's own, and need no escapes.
    private JsonWriter Field(string? name)
    {
        if (length > 0 && (char)bytes[length - 1] is not ('{' or '[' or '\n'))
        {
            Put(',');
        }

        if (name is not null)
        {
            var room = Room(3 * name.Length + 16);
            room[0] = (byte)'"';
            int size = TryCopyAscii(name, room[1..]) ? name.Length : Encoding.UTF8.GetBytes(name, room[1..]);
            room[size + 1] = (byte)'"';
            room[size + 2] = (byte)':';
            length += size + 3;
        }

        return this;
    }

    // For a short name, the framework's encoder spends most of its time on getting started. This takes eight letters
    // at once, and writes up to eight bytes past them.
    private static bool TryCopyAscii(string name, Span<byte> room)
    {
        const int Block = 8;
        var letters = MemoryMarshal.Cast<char, ushort>(name.AsSpan());
        Vector128<ushort> seen = default;
        for (int done = 0; done < letters.Length && letters.Length >= Block; done += Block)
        {
            int at = Math.Min(done, letters.Length - Block);
            var block = Vector128.Create(letters[at..]);
            Vector128.Narrow(block, block).CopyTo(room[at..]);
            seen |= block;
        }

        return letters.Length >= Block && (seen & Vector128.Create((ushort)0xFF80)) == default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(char ascii)
    {
        Room(1)[0] = (byte)ascii;
        length++;
    }

    private void Put(string text) => length += Encoding.UTF8.GetBytes(text, Room(3 * text.Length));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int size)
    {
        if (bytes.Length - length < size)
        {
            Grow(size);
        }

        return bytes.AsSpan(length);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int size) => Array.Resize(ref bytes, 2 * (length + size));
}
