export default function Login() {
  return <p>Log in first</p>;
}
