export default function Away() {
  return <p>Away</p>;
}
